// How long each whole program of the manual takes to prepare, beside the snow recipe.
import * as rank23 from 'rank23';
import type { Context } from 'rank23';
import { runExample } from '../examples.js';
import { forgetful } from '../forgetful.js';
import { race, ratio, type Entrant } from '../measure.js';
import { body, chains, clouds, fluid, grains, jelly, sphere } from '../scenes.js';
import { against, milliseconds, type Table } from '../table.js';

/** Its time is that of its slowest job, in a new context. */
const preparing = (device: GPUDevice, key: string, given: (ctx: Context) => object): Entrant => ({
  name: key.split('#')[1],
  async run() {
    const ctx = await rank23.createContext({ device: forgetful(device) });
    let slowest = 0;
    let queue: Promise<unknown> = Promise.resolve();
    const prepare = (...all: Parameters<Context['prepare']>): Promise<unknown> =>
      (queue = queue.then(async () => {
        await device.queue.onSubmittedWorkDone();
        const began = performance.now();
        const job = await ctx.prepare(...all);
        slowest = Math.max(slowest, performance.now() - began);
        return job;
      }));
    await runExample(key, { rank23 }, { ...given(ctx), ctx: { ...ctx, prepare } });
    ctx.destroy();
    return slowest;
  },
});

const scenes = (): Record<string, object> => ({
  Registration: clouds(10_000),
  'As-rigid-as-possible deformation': sphere(128, 32),
  'An elastic body': body(10),
  'An XPBD soft body': body(10),
  'The material point method': jelly(10_000, 32),
  Grains: grains(10_000, 32),
  'Anisotropic kernels': fluid(10_000, 10),
  'Inverse kinematics': chains(10_000),
});

export async function programSuite(device: GPUDevice): Promise<Table> {
  const sizes = { deformations: 9, plasticVolumes: 1, velocityGradients: 9, stresses: 6 };
  const buffersFor = (ctx: Context): object =>
    Object.fromEntries(
      Object.entries(sizes).map(([name, size]) => [name, ctx.allocate(10_000 * size, { layout: 'scalar' }).buffer]),
    );
  const all = await race(
    [
      preparing(device, 'recipes.md#Snow', buffersFor),
      ...Object.entries(scenes()).map(([name, scene]) => preparing(device, `programs.md#${name}`, () => scene)),
    ],
    { rounds: 7, warmUps: 0, leastMs: 0 },
  );
  return {
    id: 'programs',
    title: 'Preparing the slowest job of each whole program',
    columns: ['Program', 'ms', '÷ the snow recipe'],
    rows: all.slice(1).map((timing) => [timing.name, milliseconds(timing.ms), against(ratio(timing, all[0]), '≤', 3)]),
    timings: { all },
  };
}
