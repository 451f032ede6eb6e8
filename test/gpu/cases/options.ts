// An unknown option is an error, wherever options are taken.
import { assert } from 'chai';
import * as r from 'rank23';
import * as large from 'rank23/large';
import * as reflect from 'rank23/reflect';
import * as schemes from 'rank23/schemes';
import { STRASSEN } from '../../../bench/large.js';
import { refuses } from '../harness.js';

/** For each name, calls that are right when `o` is empty. */
function callsOn(ctx) {
  const [M, out] = [ctx.allocate(4), ctx.allocate(4)];
  const [x, y, z] = [0, 1, 2].map(() => ctx.allocate(4, { layout: 'scalar' }));
  const [v, indices, nine] = [ctx.allocate(4, { layout: 'vec3' }), [0, 1, 2, 3], new Float32Array(9)];
  const same = r.formula({ A: 'matrix' }, ({ A }) => A);
  const summed = r.formula({ A: 'matrix' }, ({ A }) => r.sum(A));
  const empty = { m: 2, k: 0, n: 2 };
  const none = ctx.allocate(0, { layout: 'scalar' });
  const combining = (operation) => [
    (o) => operation(x, o),
    (o) => operation(x, { length: 2, ...o }),
    (o) => operation(4, (k) => r.gather(x, k), o),
  ];
  return {
    parameter: [(o) => r.parameter(1, o), (o) => r.parameter([1, 2, 3], o), (o) => r.parameter(nine, o)],
    inverse: [M, r.transform(M, v), r.quaternion(M)].map((operand) => (o) => r.inverse(operand, o)),
    solve: [(o) => r.solve(M, v, o)],
    svd: [(o) => r.svd(M, o)],
    polar: [(o) => r.polar(M, o)],
    eigen: [(o) => r.eigen(M, o)],
    gather: [(o) => r.gather(M, indices, o)],
    checkUnique: [(o) => r.checkUnique(ctx, M, r.scatter(M, indices, { unique: true }), o)],
    scatter: [(o) => r.scatter(M, indices, o)],
    sum: [...combining(r.sum), (o) => r.sum(x, { by: indices, count: 4, ...o })],
    minimum: combining(r.minimum),
    maximum: combining(r.maximum),
    argmin: combining(r.argmin),
    argmax: combining(r.argmax),
    fold: [(o) => r.fold(2, x, (state) => state, o)],
    scan: [(o) => r.scan(M, o)],
    total: [(o) => r.total(M, o)],
    hierarchy: [(o) => r.hierarchy(M, [-1, 0], o)],
    generateShader: [(o) => r.generateShader(o)],
    generateFunction: [(o) => r.generateFunction(o), (o) => r.generateFunction({ formula: same, ...o })],
    multiplyCpu: [(o) => r.multiplyCpu(nine, nine, o)],
    computeCpu: [same, summed].map((formula) => (o) => r.computeCpu(formula, { A: nine }, o)),
    createContext: [(o) => r.createContext({ device: ctx.device, ...o })],
    multiply: [(o) => ctx.multiply(nine, nine, o)],
    compute: [same, summed].map((formula) => (o) => ctx.compute(formula, { A: nine }, o)),
    upload: [(o) => ctx.upload(nine, o)],
    allocate: [(o) => ctx.allocate(1, o)],
    wrap: [(o) => ctx.wrap(M.buffer, o)],
    part: [(o) => M.part(o)],
    prepare: [(o) => ctx.prepare(M, out, o), (o) => ctx.prepare(r.sum(x, { length: 1 }), y, o)],
    tune: [(o) => (Object.keys(o).length ? ctx.tune(o) : undefined)],
    matmul: [(o) => large.matmul(ctx, [], [], { ...empty, ...o })],
    prepareMatmul: [(o) => large.prepareMatmul(ctx, none, none, z, { ...empty, ...o })],
    field: [(o) => reflect.field('struct S { m: mat3x3f }', 'S', 'm', o)],
    reduceScheme: [(o) => schemes.reduceScheme(schemes.readScheme(STRASSEN), { seconds: 0.01, ...o })],
  };
}

export default {
  async 'every function that takes options names an unknown one'(t) {
    for (const [name, calls] of Object.entries(callsOn(await t.context()))) {
      for (const [at, call] of calls.entries()) {
        await call({});
        await refuses(() => call({ foo: 1 }), 'option', /'foo'/).catch(({ message }) =>
          assert.fail(`${name}, call ${at}: ${message}`),
        );
      }
    }
  },

  async 'the table has every public function with a parameter named options'(t) {
    const ctx = await t.context();
    const calls = callsOn(ctx);
    const taking = [r, large, reflect, schemes]
      .flatMap((module) => Object.entries(module))
      .filter(([, value]) => /^[^)]*\boptions\b/.test(String(typeof value === 'function' && value)));
    assert.isAbove(taking.length, 10);
    assert.containsAllKeys(
      calls,
      taking.map(([name]) => name),
    );
  },

  async 'the index and the key that a map hands to a function are no options'(t) {
    const M = (await t.context()).allocate(1);
    assert.deepEqual(
      [...[1, 2].map(r.parameter), r.parameter(3, 'key')].map(({ value }) => value),
      [1, 2, 3],
    );
    for (const operation of [r.polar, r.eigen, r.sum, r.minimum]) assert.lengthOf([M, M].map(operation), 2);
  },
};
