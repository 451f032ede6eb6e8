// One large product, with the paper's program on its blocks and without.
import { matmul, prepareMatmul } from 'rank23/large';
import { randomFloats } from '../../../bench/families.js';
import { checkLarge } from '../../../bench/large.js';
import { onCalls, onGpu, type Entrant } from '../../../bench/measure.js';
import type { RaceCase } from '../case.js';

export const largeCase: RaceCase = {
  title: 'Large product',
  about:
    'On blocks, a product costs far more than a sum, so 23 can beat 27. Both lanes use the same kernel, and are credited with n³ multiplications. The extra passes pay off from about a thousand rows in software, and on a GPU perhaps only past 2,000.',
  unit: 'multiplications',
  sizes: [192, 384, 768],
  axis: 'Rows of each square matrix',
  describe: (n) => `n = ${n}`,
  work: (n) => n ** 3,
  lanes: {
    scheme: { label: '23 block products', colour: 'guarded' },
    direct: { label: 'The direct product', colour: 'wgsl' },
  },

  async entrants(rig, n) {
    const [a, b] = [1, 2].map((seed) => randomFloats(n * n, seed));
    const entrants: Entrant[] = [];
    for (const [name, ctx, levels] of [
      ['scheme', rig.guarded, 1],
      ['direct', rig.direct, 0],
    ] as const) {
      const options = { m: n, k: n, n, levels };
      const check = (c: Float32Array): void => checkLarge(name, a, b, c, options);
      const [A, B, C] = [a, b, b].map((values) => ctx.upload(values, { layout: 'scalar' }));
      entrants.push(
        onGpu(name, rig.device, [await prepareMatmul(ctx, A, B, C, options)], async () => check(await C.read())),
        onCalls(`transfers ${name}`, () => matmul(ctx, a, b, options), check),
      );
    }
    return entrants;
  },
};
