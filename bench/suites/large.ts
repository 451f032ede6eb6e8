import type { Context } from 'rank23';
import { prepareMatmul, type MatmulJob, type MatmulOptions } from 'rank23/large';
import { readScheme } from 'rank23/schemes';
import type { KernelTask } from '../../src/kernels/task.js';
import type { Kernel } from '../../src/wgsl/kernel.js';
import table1 from '../../test/fixtures/table1.txt?raw';
import { randomFloats } from '../families.js';
import { checkLarge, largestError, STRASSEN } from '../large.js';
import { onGpu, quartilesOfRatio, race, ratio, type Entrant, type Timing } from '../measure.js';
import { withRig } from '../rig.js';
import { against, milliseconds, times, type Table } from '../table.js';

const SIZES = [384, 768, 1536];

/** A context whose large products run only some of their kernels. */
const keeping = (ctx: Context, keeps: (kernel: Kernel) => boolean): Context => ({
  ...ctx,
  prepare: ((task: KernelTask, out: never) => {
    const part: KernelTask = { ...task, kernels: (...given) => task.kernels(...given).filter(keeps) };
    return ctx.prepare(part, out);
  }) as Context['prepare'],
});

/** The kernels of a guarded product that belong to neither way: the balance, the scales and the verdict. */
const isAroundScheme = ({ uniforms, indirect }: Kernel): boolean =>
  !indirect && !uniforms.some(({ name }) => name === 'wanted');

/** What the bare scheme has of that. */
const isScaling = ({ operands }: Kernel): boolean => operands.some(({ name }) => name === 'survey');

/** The time that the guard adds, over that of the whole product. A difference of two whole products would drown in noise. */
function shareOf(timings: readonly Timing[]): string {
  const [around, scaling] = timings.slice(-2);
  const percent = 100 * (ratio(around, timings[1]) - ratio(scaling, timings[1]));
  return `${percent.toFixed(1)}%`;
}

export async function largeSuite(device: GPUDevice): Promise<Table> {
  const methods: Record<string, Partial<MatmulOptions> & { bare?: boolean }> = {
    Direct: { levels: 0 },
    'Table 2, one level': { levels: 1 },
    'The same, with no guard': { levels: 1, bare: true },
    'Table 1, one level': { levels: 1, scheme: readScheme(table1) },
    'Strassen, one level': { levels: 1, scheme: readScheme(STRASSEN) },
    'Table 2, two levels': { levels: 2 },
    'Strassen, two levels': { levels: 2, scheme: readScheme(STRASSEN) },
  };
  const timings: Record<string, Timing[]> = {};
  const errors: Record<string, number> = {};
  for (const n of SIZES) {
    timings[n] = await withRig(device, async ({ guarded: ctx, bare }) => {
      const [a, b] = [1, 2].map((seed) => randomFloats(n * n, seed));
      const [A, B, C] = [a, b, b].map((values) => ctx.upload(values, { layout: 'scalar' }));
      const sizes = { m: n, k: n, n };
      const jobOn = (on: Context, options: Partial<MatmulOptions>): Promise<MatmulJob> =>
        prepareMatmul(on, A.buffer, B.buffer, C.buffer, { ...sizes, ...options });
      const entrants: Entrant[] = [];
      for (const [name, { bare: isBare, ...options }] of Object.entries(methods)) {
        const check = async (): Promise<void> => {
          const c = await C.read();
          checkLarge(name, a, b, c, sizes);
          errors[name] = largestError(a, b, c, sizes);
          C.write(b);
        };
        entrants.push(onGpu(name, device, [await jobOn(isBare ? bare : ctx, options)], check));
      }
      entrants.push(
        onGpu('Around the scheme', device, [await jobOn(keeping(ctx, isAroundScheme), { levels: 1 })]),
        onGpu('Scales, with no guard', device, [await jobOn(keeping(bare, isScaling), { levels: 1 })]),
      );
      return race(entrants, { rounds: n > 1000 ? 7 : 11, warmUps: 1 });
    });
  }
  const rows = Object.keys(methods).map((name, k) => [
    name,
    ...SIZES.map((n) => {
      const speed = ratio(timings[n][0], timings[n][k]);
      return k ? times(speed) : `${milliseconds(timings[n][0].ms)} ms`;
    }),
    k ? times(errors[name] / errors.Direct) : errors.Direct.toExponential(1),
  ]);
  rows.push(["The guard's share of one level", ...SIZES.map((n) => shareOf(timings[n])), '']);
  const columns = ['Speed ÷ direct', ...SIZES.map((n) => `n = ${n}`), 'Error ÷ direct, at 1536'];
  return { id: 'large', title: 'Large matrices', columns, rows, timings };
}

/** The default, with its guard, against the direct product. The two share the shader that multiplies the blocks. */
export async function largeWinSuite(device: GPUDevice): Promise<Table> {
  const rows: string[][] = [];
  const timings: Record<string, Timing[]> = {};
  for (const [n, rounds, target] of [
    [1536, 41, 1.07],
    [2304, 21, 1.1],
  ]) {
    const [direct, scheme] = (timings[n] = await withRig(device, async ({ guarded: ctx }) => {
      const [a, b] = [1, 2].map((seed) => randomFloats(n * n, seed));
      const [A, B, C] = [a, b, b].map((values) => ctx.upload(values, { layout: 'scalar' }));
      const sizes = { m: n, k: n, n };
      const entrants: Entrant[] = [];
      for (const levels of [0, undefined]) {
        const job = await prepareMatmul(ctx, A, B, C, { ...sizes, levels });
        const check = async (): Promise<void> => checkLarge(`${job.levels}`, a, b, await C.read(), sizes);
        entrants.push(onGpu(`${job.levels}`, device, [job], check));
      }
      return race(entrants, { rounds, warmUps: 1 });
    }));
    const spread = quartilesOfRatio(direct, scheme).map(times).join(' to ');
    rows.push([
      `${n}`,
      scheme.name,
      `${rounds}`,
      milliseconds(direct.ms),
      against(ratio(direct, scheme), '≥', target),
      spread,
    ]);
  }
  const columns = ['n', 'Levels', 'Rounds', 'Direct, ms', 'Speed of the default ÷ direct', 'Middle half of the rounds'];
  return { id: 'large-win', title: '23 multiplications against 27', columns, rows, timings };
}
