import { assert } from 'chai';
import { bin, computeCpu, f32, formula, gather, gradient, i32, less, mul, sum } from 'rank23';
import { casesWithBatches, NONE, SCALAR } from '../../support/batches.js';
import { asHardware } from '../../support/hardware.js';
import { seeded } from '../../support/reference.js';
import { refuses, same } from '../harness.js';

const rowsOf = (bins, expected) =>
  Object.entries(expected).map(([name, values]) => [bins[name], Uint32Array.from(values)]);

function binned(indices, cells) {
  const order = Array.from(indices.keys())
    .filter((i) => indices[i] < cells)
    .toSorted((i, j) => indices[i] - indices[j]);
  const sizes = new Uint32Array(cells);
  for (const i of order) sizes[indices[i]]++;
  let end = 0;
  const ends = sizes.map((size) => (end += size));
  return { order: Array.from(indices, (_, k) => order[k] ?? NONE), starts: ends.map((at, c) => at - sizes[c]), ends };
}

/** One job bins each of several draws of indices in turn, and the last of them twice. */
async function binsAnew(ctx, count, cells, draws) {
  const random = seeded(count);
  const [J, order, starts, ends] = [count, count, cells, cells].map((n) => ctx.allocate(n, { ...SCALAR, type: 'u32' }));
  const outs = { order, starts, ends };
  const job = await ctx.prepare(bin(J, cells), outs);
  const all = draws.map((draw) => Uint32Array.from({ length: count }, () => draw(random())));
  for (const indices of [...all, all.at(-1)]) {
    J.write(indices);
    job.run();
    for (const [name, values] of Object.entries(binned(indices, cells))) same(await outs[name].read(), values, name);
  }
}

export default casesWithBatches({
  async 'elements keep their order, and those out of range are left out'({ F, U, I, together }) {
    const expected = { order: [1, 4, 0, 3, NONE, NONE], starts: [0, 2, 2], ends: [2, 2, 4] };
    const cells = [2, 0, -1, 2, 0, 3];
    for (const given of [cells, I(...cells), i32(F(...cells)), gather(U(0, 1, 2), I(...cells))])
      await together(rowsOf(bin(given, 3), expected));
    const f = formula({ J: 'scalar' }, ({ J }) => bin(J, 3));
    const found = computeCpu(f, { J: Int32Array.from(cells) });
    for (const name of Object.keys(expected)) same(found[name], expected[name], name);
  },

  async 'live counts, and counts of 0 and 1'({ F, U, together }) {
    const firstTwo = { order: [1, 0, NONE], starts: [0, 1], ends: [1, 2] };
    await together(rowsOf(bin(U(1, 0, 0).part({ count: U(2) }), 2), firstTwo));
    await together(rowsOf(bin(U(1, 0, 0), 2), firstTwo), { count: U(2) });
    await together(rowsOf(bin(U(), 2), { order: [], starts: [0, 0], ends: [0, 0] }));
    await together(rowsOf(bin(U(0, 1), 0), { order: [NONE, NONE], starts: [], ends: [] }));
    await together(rowsOf(bin(U(0), 1), { order: [0], starts: [0], ends: [1] }));
    await together(rowsOf(bin(less(F(1, 5, 2), 3), 2), { order: [1, 0, 2], starts: [0, 1], ends: [1, 3] }));
  },

  async 'a cell holds any number, as the indices change, on either kind of adapter'({ ctx }) {
    for (const each of [ctx, await asHardware(ctx)]) {
      await binsAnew(each, 40_000, 5000, [
        () => NONE,
        (x) => 5100 * x,
        () => 4999,
        (x) => 5000 * x ** 12,
        (x) => (x < 0.5 ? 17 : 600 * x),
      ]);
      for (const count of [64, 65, 512, 513, 4096, 4097]) await binsAnew(each, count, 64, [() => 63]);
      await binsAnew(each, 1000, 300_000, [(x) => 300_000 * x]);
    }
  },

  async 'a crowded scatter-add has the same bits in every job'({ ctx, run }) {
    const random = seeded(2);
    const X = ctx.upload(
      Float32Array.from({ length: 30_000 }, () => random() - 0.5),
      SCALAR,
    );
    const indices = Uint32Array.from({ length: X.count }, () => 40 * random() ** 6);
    const results = [];
    for (const by of [indices, ctx.upload(indices, SCALAR), ctx.upload(indices, SCALAR)]) {
      const out = ctx.allocate(40, SCALAR);
      await run(sum(X, { by, count: 40 }), out);
      results.push(await out.read());
    }
    assert.isAbove(Math.abs(results[0][0]), 0);
    for (const found of results) same(found, results[0]);
  },

  async 'a gradient goes through the lists'({ F, gives }) {
    const X = F(0.5, 1.5, 0.25, 7);
    const { order, starts, ends } = bin(i32(X), 2);
    const totals = sum([starts, ends], (k) => mul(f32(k), gather(X, gather(order, k))));
    await gives(totals, [0.25, 3]);
    await gives(gradient(sum(mul(F(10, 100), totals)), X), [0, 200, 10, 0]);
  },

  async 'what cannot work is refused by name'({ F, U }) {
    await refuses(() => bin(F(1), 2), 'type', /cell of bin is f32/);
    await refuses(() => bin(U(1)), 'option', /number of cells.*undefined/);
    await refuses(() => bin(U(1), { count: 2 }), 'option', /number of cells.*Object/);
    await refuses(() => bin(1, 2), 'type', /no count/);
    await refuses(() => sum(2, (k) => bin(k, 2).order), 'shape', /loop's counter/);
  },
});
