import { assert } from 'chai';
import { half, hierarchy, mul, scan, total } from 'rank23';
import { Matrix3 } from 'three/src/math/Matrix3.js';
import { measureDrift } from '../../../bench/drift.js';
import { checkClose } from '../../../bench/errors.js';
import {
  IDENTITY,
  pack,
  product,
  runningProducts,
  seeded,
  TURN_X,
  TURN_Z,
  turns,
  unpack,
} from '../../support/reference.js';
import { compute, meter, refuses, same } from '../harness.js';

/** A forest in a shuffled order, so that parents come both before and after their children. */
function randomForest(count, seed, reach) {
  const random = seeded(seed);
  const order = Array.from({ length: count }, (_, k) => [random(), k])
    .toSorted(([x], [y]) => x - y)
    .map(([, k]) => k);
  const parents = Array(count);
  order.forEach(
    (node, k) =>
      (parents[node] = !k || random() < 0.02 ? -1 : order[k - 1 - Math.floor(random() * Math.min(k, reach))]),
  );
  return { parents, order };
}

export default {
  async 'scan of 50,000 quarter turns is exact in both orders'(t) {
    const ctx = await t.context();
    const matrices = Array.from({ length: 50_000 }, (_, i) => (i % 2 ? TURN_Z : TURN_X));
    for (const side of ['right', 'left']) {
      same(
        await compute(ctx, scan(ctx.upload(pack(matrices)), { side }), ctx.allocate(50_000)),
        pack(runningProducts(matrices, { side })),
      );
    }
  },

  async 'scan and total are right for any count and sequence length, with few pipelines'(t) {
    const seen = meter(await t.device());
    const ctx = await t.context();
    const sizes = [
      [1, 1],
      [1, 7],
      [2, 1],
      [15, 3],
      [16, 1],
      [17, 5],
      [256, 2],
      [257, 3],
      [4097, 2],
      [70_001, 1],
    ];
    for (const [length, sequences] of sizes) {
      const matrices = turns(length * sequences, length);
      const A = ctx.upload(pack(matrices, 'padded'), { layout: 'padded' });
      const expected = runningProducts(matrices, { length });
      same(
        await compute(ctx, total(A, { length }), ctx.allocate(sequences)),
        pack(expected.filter((_, i) => i % length === length - 1)),
      );
      same(await compute(ctx, scan(A, { length }), A), pack(expected, 'padded'), `length ${length}`);
    }
    assert.isAtMost(seen.pipelines, 6);
    same(await compute(ctx, scan(ctx.allocate(0)), ctx.allocate(0)), []);
    same(await compute(ctx, total(ctx.allocate(0)), ctx.allocate(1)), IDENTITY);
  },

  async 'tasks take integers, halves and quaternions'(t) {
    const ctx = await t.context();
    const matrices = turns(301);
    const chain = matrices.map((_, i) => i - 1);
    for (const [type, Type] of [
      ['i32', Int32Array],
      [half, Float32Array],
    ]) {
      const A = ctx.upload(pack(matrices, 'packed', Type), { type });
      same(
        await compute(ctx, total(A, { side: 'left' }), ctx.allocate(1, { type })),
        pack(runningProducts(matrices, { side: 'left' }).slice(-1)),
      );
      for (const task of [scan(A), hierarchy(A, chain)])
        same(await compute(ctx, task, ctx.allocate(301, { type })), pack(runningProducts(matrices)));
    }
    const thirds = Float32Array.from({ length: 4 * 40 }, (_, k) => (k % 7 ? 0.5 : -0.5));
    same(
      await compute(ctx, scan(ctx.upload(thirds, { layout: 'quaternion' })), ctx.allocate(40)),
      pack(runningProducts(unpack(thirds, 'quaternion'))),
    );
  },

  async 'a scan of rotations strays no further than rounding errors that add at random'(t) {
    const count = 100_000;
    const [, guarded, direct] = await measureDrift(
      [await t.context(), await t.context({ algorithm: 'direct' })],
      count,
      1,
    );
    assert.isBelow(guarded, 16 * Math.sqrt(count) * 2 ** -24);
    assert.isBelow(direct, 4 * Math.sqrt(count) * 2 ** -24);
  },

  async "a 2D scene graph matches three.js's Matrix3"(t) {
    const ctx = await t.context();
    const { parents, order } = randomForest(2000, 1, 300);
    const random = seeded(2);
    const local = parents.map(() =>
      new Matrix3().makeTranslation(random() - 0.5, random() - 0.5).multiply(new Matrix3().makeRotation(6 * random())),
    );
    const world = [];
    for (const node of order)
      world[node] = parents[node] < 0 ? local[node] : new Matrix3().multiplyMatrices(world[parents[node]], local[node]);
    const L = ctx.upload(local.flatMap((m) => m.elements));
    checkClose(
      'world',
      await compute(ctx, hierarchy(L, parents), ctx.allocate(2000)),
      world.flatMap((m) => m.elements),
    );
  },

  async 'many instances of one skeleton, in place'(t) {
    const ctx = await t.context();
    const { parents, order } = randomForest(37, 3, 3);
    const local = turns(37 * 50);
    const world = [];
    for (let head = 0; head < local.length; head += 37) {
      for (const node of order)
        world[head + node] =
          parents[node] < 0 ? local[head + node] : product(world[head + parents[node]], local[head + node]);
    }
    const L = ctx.upload(pack(local, 'mat4', Float32Array, 777), { layout: 'mat4' });
    same(await compute(ctx, hierarchy(L, Uint32Array.from(parents)), L), pack(world, 'mat4', Float32Array, 777));
    same(await compute(ctx, hierarchy(L, [-1]), L), pack(world, 'mat4', Float32Array, 777));
  },

  async 'a chain 100,000 deep takes 18 dispatches'(t) {
    const seen = meter(await t.device());
    const ctx = await t.context();
    const local = turns(100_000);
    same(
      await compute(
        ctx,
        hierarchy(
          ctx.upload(pack(local)),
          local.map((_, i) => i - 1),
        ),
        ctx.allocate(100_000),
      ),
      pack(runningProducts(local)),
    );
    assert.equal(seen.dispatches, 18);
  },

  async 'mistakes in a task are named'(t) {
    const ctx = await t.context();
    const A = ctx.allocate(4);
    await refuses(() => hierarchy(A, [-1, 2, 3, 1]), 'range', /Node 1 is its own ancestor/);
    await refuses(() => hierarchy(A, [-1, 0, 2, 0]), 'range', /Node 2/);
    await refuses(() => hierarchy(A, [-1, 0, 4, 0]), 'range', /parents\[2\] is 4/);
    await refuses(() => hierarchy(A, [-1, 0.5]), 'range', /parents\[1\]/);
    await refuses(() => hierarchy(A, [-1, 0, 0]), 'length', /4 matrices.*3 nodes/);
    await refuses(() => scan(A, { length: 3 }), 'length', /4 matrices.*3/);
    await refuses(() => scan(A, { side: 'up' }), 'option', /'up'/);
    await refuses(() => scan(mul(A, A)), 'type', /batch/);
    for (const layout of ['vec3', 'scalar'])
      await refuses(() => total(ctx.allocate(4, { layout })), 'shape', /or use sum\(x\) to add up/);
    await refuses(ctx.prepare(total(A), ctx.allocate(4)), 'length', /Allocate 1/);
    await refuses(ctx.prepare(scan(A), ctx.allocate(4, { layout: 'symmetric' })), 'shape');
    const [low, high] = [0, 36].map((offset) => ctx.wrap(A.buffer, { offset, count: 3 }));
    await refuses(ctx.prepare(scan(low), high), 'overlap');
    await refuses(ctx.prepare(hierarchy(low, [-1, 0, 1]), high), 'overlap');
  },
};
