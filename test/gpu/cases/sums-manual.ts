import { copy } from 'rank23';
import { checkClose } from '../../../bench/errors.js';
import { casesFor } from '../../support/docs.js';
import { pack, TURN_Z } from '../../support/reference.js';
import { compute, same } from '../harness.js';

const vectors = (ctx, values) => ctx.upload(values.flat(), { layout: 'vec3' });
const indices = (ctx, values) => ctx.upload(Uint32Array.from(values), { layout: 'scalar' });
const valuesOf = (ctx, expression, count) => compute(ctx, copy(expression), ctx.allocate(count, { layout: 'vec3' }));
const POINTS = [
  [0, 0, 0],
  [2, 0, 0],
  [0, 4, 0],
  [0, 0, 8],
];

export default casesFor({
  async 'reductions.md#Within an element'(ctx, run) {
    const [first, end, neighbours] = [
      [0, 2, 3, 3],
      [2, 3, 3, 4],
      [1, 2, 0, 1],
    ].map((list) => indices(ctx, list));
    const found = await run({
      first,
      end,
      neighbours,
      X: vectors(ctx, POINTS),
      targets: vectors(ctx, [
        [0, 3, 0],
        [1, 0, 1],
      ]),
    });
    const pulls = [2, 4, 0, -2, 0, 0, 0, 0, 0, 2, 0, -8];
    same(await valuesOf(ctx, found.pull, 4), pulls);
    same(await compute(ctx, found.nearest, indices(ctx, [9, 9, 9, 9])), [1, 1, 0, 1]);
    same(
      await valuesOf(ctx, found.x, 4),
      POINTS.flat().map((x, k) => x + (1023 / 1024) * pulls[k]),
    );
  },

  async 'reductions.md#Scatter-add from a loop'(ctx, run) {
    const { mass, momentum } = await run({
      firstNode: indices(ctx, [0, 1]),
      nodes: 3,
      V: vectors(ctx, POINTS.slice(1, 3)),
    });
    same(await compute(ctx, mass, ctx.allocate(3, { layout: 'scalar' })), [0.25, 0.75, 1.25]);
    same(await valuesOf(ctx, momentum, 3), [0.5, 0, 0, 1, 1, 0, 1.5, 2, 0]);
  },

  async 'reductions.md#Binning'(ctx, run) {
    const mass = ctx.upload([1, 2, 4, 8], { layout: 'scalar' });
    const { massOfCell } = await run({ cell: indices(ctx, [2, 0, 2, 5]), cells: 3, mass });
    same(await compute(ctx, massOfCell, ctx.allocate(3, { layout: 'scalar' })), [2, 0, 5]);
  },

  async 'reductions.md#Across a batch'(ctx, run) {
    const [P, Q, R] = [
      vectors(ctx, POINTS),
      vectors(
        ctx,
        POINTS.map(([x, y, z]) => [5 - y, x, z]),
      ),
      ctx.allocate(1),
    ];
    const found = await run({ P, Q, R, cell: indices(ctx, [1, 0, 1, 1]), cells: 2 });
    found.job.run();
    checkClose('R', await R.read(), pack([TURN_Z]));
    same(await valuesOf(ctx, found.perCluster, 1), [2, 4, 8]);
    checkClose('perCell', await valuesOf(ctx, found.perCell, 2), [2, 0, 0, 0, 4 / 3, 8 / 3]);
    same(await valuesOf(ctx, found.furthest, 1), [0, 0, 8]);
  },

  async 'gradients.md#Forces from an energy'(ctx, run) {
    const outputs = [vectors(ctx, POINTS), ...[0, 1].map(() => ctx.allocate(1, { layout: 'scalar' }))];
    (await run({ X: vectors(ctx, POINTS), a: [0, 2], b: [1, 0], outputs })).job.run();
    const found = await Promise.all(outputs.map(async (out) => [...(await out.read())]));
    checkClose('outputs', found.flat(), [3, 9, 0, -3, 0, 0, 0, -9, 0, 0, 0, 0, 5, 15]);
  },

  async 'reductions.md#Scatter'(ctx, run) {
    const X = vectors(ctx, POINTS);
    (
      await run({
        X,
        picked: indices(ctx, [3, 1]),
        step: vectors(ctx, [
          [1, 1, 1],
          [2, 2, 2],
        ]),
      })
    ).job.run();
    same(await X.read(), [0, 0, 0, 4, 2, 2, 0, 4, 0, 1, 1, 9]);
  },
});
