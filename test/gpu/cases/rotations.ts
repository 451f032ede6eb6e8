import { assert } from 'chai';
import { computeCpu, formula, inverse, mul, polar, quaternion, rotation, rotationVector, scan } from 'rank23';
import { Matrix3, Matrix4, Quaternion, Vector3 } from 'three/src/Three.Core.js';
import { checkClose } from '../../../bench/errors.js';
import { diagonalOf, elementOf, relativeError } from '../../../bench/hard.js';
import { determinantOf, IDENTITY, product, rotationOfAny, seeded } from '../../support/reference.js';
import { compute, refuses, same } from '../harness.js';

const random = seeded(1);
const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, -1],
  [1, 1, 0],
  [-1, 1, 1],
  ...Array.from({ length: 20 }, () => [0, 1, 2].map(() => random() - 0.5)),
];
const ANGLES = [0, 1e-20, 1e-7, 1e-3, 0.3, 0.49, 0.5, 1, 2, 3, Math.PI - 1e-3, Math.PI];

/** Each turn in every form, by three.js. */
const turnsBy = (angles) =>
  AXES.flatMap((given) =>
    angles.map((angle) => {
      const axis = new Vector3(...given).normalize();
      const q = new Quaternion().setFromAxisAngle(axis, angle);
      const M = new Matrix3().setFromMatrix4(new Matrix4().makeRotationAxis(axis, angle)).elements;
      return { angle, v: axis.multiplyScalar(angle).toArray(), q: q.toArray(), M };
    }),
  );

const TURNS = turnsBy(ANGLES);
const all = (form, Type, turns = TURNS) => Type.from(turns.flatMap((turn) => turn[form]));
const convert = (shape, operation) => formula({ x: shape }, ({ x }) => operation(x));

/** At half a turn, a quaternion or a vector and its negative are the same. */
function checkTurns(found, form, tolerance) {
  TURNS.forEach((turn, i) => {
    const element = elementOf(found, i, turn[form].length);
    const signs = turn.angle === Math.PI ? [1, -1] : [1];
    const error = Math.min(
      ...signs.map((sign) =>
        relativeError(
          element.map((value) => sign * value),
          turn[form],
        ),
      ),
    );
    assert.isAtMost(error, tolerance, `${form} at ${turn.angle}`);
  });
}

export default {
  async 'every form of a rotation gives every other, at 0, near 0 and near π'(t) {
    for (const [run, Type, unit] of [
      [(await t.context()).compute, Float32Array, 2 ** -24],
      [computeCpu, Float64Array, 2 ** -52],
    ]) {
      const from = (form, shape, operation) => run(convert(shape, operation), { x: all(form, Type) });
      checkTurns(await from('v', 'vector', quaternion), 'q', 8 * unit);
      checkTurns(await from('M', 'matrix', quaternion), 'q', 8 * unit);
      checkTurns(await from('v', 'vector', rotation), 'M', 16 * unit);
      checkTurns(await from('q', 'quaternion', (q) => rotation(mul(-7, q))), 'M', 16 * unit);
      checkTurns(await from('q', 'quaternion', (q) => rotationVector(mul(-7, q))), 'v', 16 * unit);
      checkTurns(await from('M', 'matrix', rotationVector), 'v', 16 * unit);
      // Rounding a vector and its length moves the angle by a few units for each radian.
      for (const angle of [3.2, 6, 40]) {
        const far = turnsBy([angle]);
        const found = await run(convert('vector', rotation), { x: all('v', Type, far) });
        checkClose(`a turn of ${angle}`, found, all('M', Array, far), (16 + 4 * angle) * unit);
      }
      same(await run(convert('vector', rotation), { x: [0, 0, 0] }), IDENTITY);
      same(await run(convert('quaternion', rotationVector), { x: [0, 0, 0, 0] }), [0, 0, 0]);
    }
  },

  async 'a matrix is stored as its quaternion, whatever its scales, and as NaN if it is no rotation'(t) {
    const ctx = await t.context();
    const scaled = all('M', Float32Array).map((value, k) => value * [2, 1e-20, 1e20][Math.floor(k / 3) % 3]);
    const M = ctx.upload(scaled);
    const last = await compute(ctx, M, ctx.allocate(M.count, { layout: 'quaternion' }));
    checkTurns(last, 'q', 1e-6);
    same(
      await compute(ctx, M, ctx.allocate(M.count, { layout: 'quaternion-wxyz' })),
      last.map((_, k) => last[k - (k % 4) + ((k + 3) % 4)]),
    );
    const others = ctx.upload([IDENTITY.with(0, -1), IDENTITY.with(4, 0), IDENTITY.with(3, 2)]);
    same(await compute(ctx, others, ctx.allocate(3, { layout: 'quaternion' })), Array(12).fill(NaN));
  },

  async 'a turn under a scaled parent, or one that has drifted, gives the nearest turn or NaN'(t) {
    const ctx = await t.context();
    const draw = seeded(2);
    const turn = (angle) =>
      rotationOfAny([...[0, 1, 2].map(() => Math.sin(angle / 2) * (2 * draw() - 1)), Math.cos(angle / 2)]);
    const [c, s] = [Math.cos, Math.sin].map((part) => part(Math.PI / 90));
    const underParents = [
      ...[10, 3, 1.5].map((size) => product(diagonalOf([size, 1, 1]), [c, -s, 0, s, c, 0, 0, 0, 1])),
      ...Array.from({ length: 2000 }, () => {
        const scales = diagonalOf([0, 1, 2].map(() => 10 ** (2 * draw() ** 3)));
        return product(product(turn(3 * draw()), scales), turn(3 * 10 ** (-4 * draw())));
      }),
    ];
    const drifted = Array.from({ length: 500 }, () => turn(3 * draw()).map((entry) => entry + 0.04 * (draw() - 0.5)));
    const matrices = [...drifted, ...underParents];
    const x = Float32Array.from(matrices.flat());
    const ROWS = { layout: 'row-major' };
    const found = await ctx.compute(
      convert('matrix', (M) => rotation(quaternion(M))),
      { x },
      ROWS,
    );
    const nearest = computeCpu(
      convert('matrix', (M) => polar(M).R),
      { x: Float64Array.from(x) },
      ROWS,
    );
    matrices.forEach((m, i) => {
      const lengths = [0, 1, 2].map((k) => Math.hypot(m[k], m[3 + k], m[6 + k]));
      const volume = determinantOf(m) / (lengths[0] * lengths[1] * lengths[2]);
      if (volume < 0.9899) same(elementOf(found, i), Array(9).fill(NaN));
      if (i < drifted.length || volume > 0.9901) {
        const squaredShear = 1 - volume ** 2;
        checkClose(`turn ${i}`, elementOf(found, i), elementOf(nearest, i), 1e-6 + squaredShear / 2);
      }
    });
  },

  async "quaternions multiply as three.js's do, in a formula and in a scan"(t) {
    const ctx = await t.context();
    const [p, q] = [TURNS[80].q, TURNS[140].q];
    const expected = new Quaternion(...p).multiply(new Quaternion(...q)).toArray();
    const [P, Q] = [ctx.upload(p, { layout: 'xyzw' }), ctx.upload([q[3], ...q.slice(0, 3)], { layout: 'wxyz' })];
    checkClose('p·q', await compute(ctx, mul(P, Q, quaternion(0, 0, 0, 1)), P), expected);
    checkClose(
      'q⁻¹',
      await compute(ctx, inverse(mul(2, Q)), P),
      new Quaternion(...q)
        .invert()
        .toArray()
        .map((value) => value / 2),
    );
    const both = ctx.upload([p, q], { layout: 'quaternion' });
    checkClose(
      'scan',
      (await compute(ctx, scan(both), both)).subarray(4),
      expected.map((value) => value * Math.sign(expected[3])),
    );
    await refuses(() => mul(P, both), 'shape', /rotation\(q\)/);
  },
};
