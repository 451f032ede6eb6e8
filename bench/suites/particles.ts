// The manual's MPM and DEM steps, as printed, and the loops that such programs need, beside kernels written by hand.
// The particles move, so their cells change in every step.
import * as rank23 from 'rank23';
import type { Context } from 'rank23';
import { checkClose } from '../errors.js';
import { runExample } from '../examples.js';
import { workgroupSizes } from '../handwritten.js';
import { onGpu, race, ratio, type Entrant, type Timing } from '../measure.js';
import { overriding } from '../overriding.js';
import { demByHand } from '../particles/dem.js';
import { earlyExit, gatherGradient, type Pair } from '../particles/loops.js';
import { mpmByHand } from '../particles/mpm.js';
import type { Simulation } from '../particles/simulation.js';
import { keepBest } from '../product.js';
import { grains, jelly } from '../scenes.js';
import { against, milliseconds, times, type Table } from '../table.js';
import { sameAsFirst } from './loops.js';

const [MPM, DEM] = ['The material point method', 'Grains'];

type Build = (ctx: Context) => Promise<Simulation>;

const asPrinted =
  (heading: string, scene: object): Build =>
  (ctx) =>
    runExample(`programs.md#${heading}`, { rank23 }, { ...scene, substeps: 1, ctx });

/** Runs `work` with a context of its own. `bytes` gives the size of all buffers that the context has made so far. */
async function withMeter<T>(device: GPUDevice, work: (ctx: Context, bytes: () => number) => Promise<T>): Promise<T> {
  let total = 0;
  const createBuffer = (descriptor: GPUBufferDescriptor): GPUBuffer => {
    total += descriptor.size;
    return device.createBuffer(descriptor);
  };
  const ctx = await rank23.createContext({ device: overriding(device, { createBuffer }) });
  return work(ctx, () => total).finally(() => ctx.destroy());
}

const rowOf = (name: string, rival: Timing, ours: Timing, target: number, memory: string = ''): string[] => [
  name,
  milliseconds(rival.ms),
  milliseconds(ours.ms),
  against(ratio(ours, rival), '≤', target),
  memory,
];

/** After its first step, each simulation must have the velocities of the first. */
const simulationRow = (
  device: GPUDevice,
  name: string,
  byHand: (ctx: Context, size: number) => Promise<Simulation>,
  ours: Build,
  [time, memory]: readonly number[],
): Promise<string[]> =>
  withMeter(device, async (ctx, bytes) => {
    const builds = workgroupSizes(device).map((size): [string, Build] => [`hand/${size}`, () => byHand(ctx, size)]);
    const [entrants, sizes]: [Entrant[], number[]] = [[], []];
    let expected: ArrayLike<number> | undefined;
    for (const [label, build] of [...builds, ['ours', ours] as const]) {
      const before = bytes();
      const { V, frame } = await build(ctx);
      sizes.push(bytes() - before);
      const check = async (): Promise<void> => {
        const found = await V.read();
        checkClose(name, found, (expected ??= found), 1e-3);
      };
      entrants.push(onGpu(label, device, frame, check));
    }
    const best = keepBest(await race(entrants, { rounds: 15 }));
    const share = sizes.at(-1)! / sizes[0];
    return rowOf(name, best.hand, best.ours, time, memory ? against(share, '≤', memory) : times(share));
  });

const pairRow = (
  device: GPUDevice,
  name: string,
  make: (ctx: Context) => Promise<Pair>,
  target: number,
): Promise<string[]> =>
  withMeter(device, async (ctx) => {
    const { out, ours, byHand } = await make(ctx);
    const check = sameAsFirst(name, out);
    const entrants = [];
    for (const size of workgroupSizes(device)) entrants.push(onGpu(`hand/${size}`, device, await byHand(size), check));
    const best = keepBest(await race([...entrants, onGpu('ours', device, ours, check)], { rounds: 15 }));
    return rowOf(name, best.hand, best.ours, target);
  });

const tenTimesRow = (device: GPUDevice, name: string, builds: readonly Build[]): Promise<string[]> =>
  withMeter(device, async (ctx) => {
    const entrants = [];
    for (const [k, build] of builds.entries()) entrants.push(onGpu(`${k}`, device, (await build(ctx)).frame));
    const [few, many] = await race(entrants, { rounds: 11 });
    return rowOf(name, few, many, 11).slice(0, -1);
  });

export async function particleSuite(device: GPUDevice, elements: number): Promise<Table> {
  const count = elements / 16;
  const [block, heap] = [jelly(count, 64), grains(count, 64)];
  const mpm = (ctx: Context, size: number): Promise<Simulation> => mpmByHand(ctx, block, size);
  const dem = (ctx: Context, size: number): Promise<Simulation> => demByHand(ctx, heap, size);
  return {
    id: 'particles',
    title: 'Particles, and loops that scatter or end early',
    columns: ['Work', 'By hand, ms', 'Ours, ms', 'Time ÷ by hand', 'Memory ÷ by hand'],
    rows: [
      await simulationRow(device, 'An MPM step with a resolution', mpm, asPrinted(MPM, block), [1.4, 2]),
      await simulationRow(device, '… without one', mpm, asPrinted(MPM, { ...block, resolution: undefined }), [3]),
      await simulationRow(device, 'A DEM step that bins anew', dem, asPrinted(DEM, heap), [1.5]),
      await pairRow(device, 'The gradient of a gather in a loop', (ctx) => gatherGradient(ctx, count), 3),
      await pairRow(device, 'A loop that ends early', (ctx) => earlyExit(ctx, 4 * count), 1.3),
    ],
  };
}

/** The grid grows with the particles, from 30³ nodes to 64³, which is 9.7 times. */
export async function particleScalingSuite(device: GPUDevice, elements: number): Promise<Table> {
  const sizes = [
    [elements / 32, 30],
    [(10 * elements) / 32, 64],
  ];
  return {
    id: 'particle-scaling',
    title: 'Ten times the particles',
    columns: ['Work', 'Few, ms', 'Ten times as many, ms', 'Many ÷ few'],
    rows: [
      await tenTimesRow(
        device,
        'An MPM step',
        sizes.map(([count, side]) => asPrinted(MPM, jelly(count, side))),
      ),
      await tenTimesRow(
        device,
        'A DEM step',
        sizes.map(([count, side]) => asPrinted(DEM, grains(count, side))),
      ),
    ],
  };
}
