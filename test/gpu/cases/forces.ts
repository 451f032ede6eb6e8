// The gradient of a total, against differences of the tests' own energies.
import { assert } from 'chai';
import {
  add,
  computeCpu,
  div,
  dot,
  formula,
  gather,
  gradient,
  length,
  less,
  maximum,
  minimum,
  mul,
  parameter,
  pow,
  select,
  sqrt,
  stopGradient,
  sub,
  sum,
} from 'rank23';
import { slope } from '../../support/stages.js';
import { seeded } from '../../support/reference.js';
import { compute, meter, refuses, same } from '../harness.js';

const random = seeded(21);
const [POINTS, SPRINGS] = [12, 30];
const upTo = (count) => Array.from({ length: count }, (_, k) => k);
const draw = (count) => Float32Array.from({ length: count }, () => 2 * random() - 1);
const a = Uint32Array.from({ length: SPRINGS }, () => (POINTS - 1) * random());
const b = a.map((j) => (j + 1 + Math.floor(5 * random())) % (POINTS - 1));
// The ranges overlap, and one is empty.
const first = Uint32Array.from({ length: POINTS }, () => 20 * random());
const end = first.map((from, i) => from + (i % 5));
const DATA = { X: draw(3 * POINTS), D: draw(3 * POINTS), c: Float32Array.of(0.75), a, b, first, end };
const SHAPES = { X: 'vector', D: 'vector', c: 'scalar', a: 'scalar', b: 'scalar', first: 'scalar', end: 'scalar' };

const total = (items, term) => items.reduce((all, item) => all + term(item), 0);
const pointsOf = (X) => upTo(POINTS).map((i) => Array.from(X.slice(3 * i, 3 * i + 3)));
const apart = (p, q) => total([0, 1, 2], (k) => (p[k] - q[k]) ** 2);
const meanOf = (points) => [0, 1, 2].map((k) => total(points, (p) => p[k]) / points.length);
const squared = (v) => dot(v, v);
const around = (i) => [...a.subarray(first[i], end[i])];

/** Each is a formula, the same in JavaScript, and whether it has a second derivative. */
const ENERGIES = {
  springs: [
    (s) => sum(pow(sub(length(sub(gather(s.X, s.a), gather(s.X, s.b))), s.c), 2)),
    (P, c) => total(upTo(SPRINGS), (n) => (Math.sqrt(apart(P[a[n]], P[b[n]])) - c) ** 2),
  ],
  'the spread about the centroid': [
    ({ X, c }) => sqrt(sum(pow(squared(sub(X, mul(c, div(sum(X), POINTS)))), 2))),
    (P, c) =>
      Math.sqrt(
        total(
          P,
          (p) =>
            apart(
              p,
              meanOf(P).map((x) => c * x),
            ) ** 2,
        ),
      ),
  ],
  'neighbours in a loop': [
    (s) =>
      sum(
        pow(
          sum([s.first, s.end], (k) => div(s.c, add(1, squared(sub(s.X, gather(s.X, gather(s.a, k))))))),
          2,
        ),
      ),
    (P, c) => total(upTo(POINTS), (i) => total(around(i), (j) => c / (1 + apart(P[i], P[j]))) ** 2),
  ],
  'a sum by index, gathered again': [
    (s) => {
      const cells = sum(mul(s.c, gather(s.X, s.b)), { by: s.a, count: POINTS });
      return add(sum(dot(gather(mul(squared(cells), cells), s.b), gather(s.D, s.a))), sum(dot(cells, s.X)));
    },
    (P, c) => {
      const cells = upTo(POINTS).map((j) =>
        [0, 1, 2].map((k) => total(upTo(SPRINGS), (n) => (a[n] === j ? c * P[b[n]][k] : 0))),
      );
      const inner = (p, q) => total([0, 1, 2], (k) => p[k] * q[k]);
      const D = pointsOf(DATA.D);
      return (
        total(upTo(SPRINGS), (n) => inner(cells[b[n]], cells[b[n]]) * inner(cells[b[n]], D[a[n]])) +
        total(upTo(POINTS), (i) => inner(cells[i], P[i]))
      );
    },
  ],
  'runs and extremes': [
    ({ X, D, c }) =>
      add(
        sum(squared(sum(X, { length: 4 }))),
        squared(mul(c, maximum(X))),
        sum(minimum(POINTS, (k) => squared(sub(D, gather(X, k))))),
      ),
    (P, c) =>
      total([0, 4, 8], (i) => 16 * apart(meanOf(P.slice(i, i + 4)), [0, 0, 0])) +
      total([0, 1, 2], (k) => (c * Math.max(...P.map((p) => p[k]))) ** 2) +
      total(pointsOf(DATA.D), (d) => Math.min(...P.map((p) => apart(d, p)))),
  ],
};

const moved = (way, by) => Array.from(DATA.X, (x, k) => x + by * way(k));

function checkClose(found, expected, tolerance, what) {
  const size = Math.max(...expected.map(Math.abs));
  assert.isAbove(size, 0, what);
  assert.lengthOf(found, expected.length, what);
  expected.forEach((value, k) => assert.closeTo(found[k], value, tolerance * size, `${what}[${k}]`));
}

async function checkEnergy(t, energy, reference) {
  const ctx = await t.context();
  const all = formula(SHAPES, (s) => {
    const E = energy(s);
    const byX = gradient(E, s.X);
    return { E, byX, byC: gradient(E, s.c), curvature: gradient(sum(dot(byX, s.D)), s.X) };
  });
  const at = (X, c = DATA.c[0]) => reference(pointsOf(X), c);
  const byX = (from) => upTo(3 * POINTS).map((k) => slope((h) => at(from.map((x, n) => x + (n === k ? h : 0)))));
  const expected = {
    E: [at(DATA.X)],
    byX: byX([...DATA.X]),
    byC: [slope((h) => at(DATA.X, DATA.c[0] + h))],
    curvature: upTo(3 * POINTS).map((k) => slope((h) => byX(moved((n) => DATA.D[n], h))[k])),
  };
  const onCpu = computeCpu(all, { ...DATA, X: Float64Array.from(DATA.X) });
  const onGpu = await ctx.compute(all, DATA);
  for (const name of Object.keys(expected)) {
    checkClose(onCpu[name], expected[name], name === 'curvature' ? 1e-6 : 1e-9, `${name} on the CPU`);
    checkClose(onGpu[name], expected[name], 1e-5, `${name} on the GPU`);
  }
}

export default {
  ...Object.fromEntries(Object.entries(ENERGIES).map(([name, pair]) => [name, (t) => checkEnergy(t, ...pair)])),

  async 'a parameter has one gradient, and the energy is not computed for it'(t) {
    const ctx = await t.context();
    const x = ctx.upload(upTo(100), { layout: 'scalar' });
    const k = parameter(3);
    const seen = meter(ctx.device);
    same(await compute(ctx, gradient(mul(0.5, sum(mul(k, k, x))), k), ctx.allocate(1, { layout: 'scalar' })), [
      3 * 4950,
    ]);
    assert.isAtMost(seen.dispatches, 2);
    same(
      await compute(ctx, gradient(mul(k, k, x), k), ctx.allocate(100, { layout: 'scalar' })),
      upTo(100).map((n) => 6 * n),
    );
  },

  async 'a count on the GPU, and a side that is not taken, leave their springs out'(t) {
    const ctx = await t.context();
    const X = ctx.upload([1, 3, 7], { layout: 'scalar' });
    const [from, to] = [
      [0, 1, 0, 1],
      [1, 9, 2, 2],
    ].map((list) => ctx.upload(Uint32Array.from(list), { layout: 'scalar' }));
    const d = sub(gather(X, to), gather(X, from));
    const out = ctx.allocate(3, { layout: 'scalar' });
    const count = ctx.upload(Uint32Array.of(3), { layout: 'scalar' });
    same(await compute(ctx, add(X, gradient(sum(select(0, mul(d, d), less(to, 3))), X)), out, { count }), [
      1 - 4 - 12,
      3 + 4,
      7 + 12,
    ]);
    same(await compute(ctx, gradient(sum(mul(d, d)), X), out, { count }), [-16, NaN, 12]);
    same(await compute(ctx, gradient(sum(sum(to, (k) => gather(X, k))), X), out), [NaN, NaN, NaN]);
  },

  async 'stopGradient holds a value still, so a direction may come from x'(t) {
    const ctx = await t.context();
    const body = ({ X }) => {
      const g = gradient(sum(squared(gather(X, [1, 1]))), X);
      return {
        hessianTimesG: gradient(sum(dot(g, stopGradient(g))), X),
        withinElement: gradient(dot(X, stopGradient(sub(X, sum(X)))), X),
        looped: gradient(
          sum(2, (k) => dot(X, stopGradient(gather(X, k)))),
          X,
        ),
      };
    };
    for (const run of [ctx.compute, computeCpu]) {
      const found = await run(formula({ X: 'vector' }, body), { X: [1, 2, 3, 4, 5, 6] });
      same(found.hessianTimesG, [0, 0, 0, 64, 80, 96]);
      same(found.withinElement, [-4, -5, -6, -1, -2, -3]);
      same(found.looped, [5, 7, 9, 5, 7, 9]);
    }
  },

  async 'a part of x is not left out of a gradient in silence'(t) {
    const ctx = await t.context();
    const records = ctx.upload([1, 2, 3, 10, 4, 5, 6, 20], { layout: 'xyzw' });
    const [X, mass, height] = [
      ['vec3', 0],
      ['scalar', 12],
      ['scalar', 4],
    ].map(([layout, offset]) => records.part({ layout, offset }));
    const energy = (y) => add(mul(mass, squared(X)), y);
    await refuses(() => gradient(energy(height), X), 'overlap', /part.*entry.*stopGradient/);
    await refuses(() => gradient(sum(energy(gather(height, 0))), X), 'overlap', /part/);
    const found = await compute(ctx, gradient(energy(stopGradient(height)), X), ctx.allocate(2, { layout: 'vec3' }));
    same(found, [20, 40, 60, 160, 200, 240]);
  },

  async 'a gradient for each element names the sum that it may have meant'(t) {
    const ctx = await t.context();
    const X = ctx.upload(DATA.X, { layout: 'vec3' });
    await refuses(() => gradient(squared(sub(X, gather(X, a.subarray(0, POINTS)))), X), 'shape', /sum\(scalar\)/);
    await refuses(() => gradient(squared(sub(X, sum(X))), X), 'shape', /sum\(scalar\).*sum itself/);
    await refuses(() => gradient(sum(squared(X), { length: 2 }), X), 'shape', /sum\(scalar\)/);
  },
};
