// What some jobs dispatch with the choices for hardware, and the limits that those counts are held to.
import * as rank23 from 'rank23';
import type { Context, Job } from 'rank23';
import { prepareMatmul } from 'rank23/large';
import { runExample } from '../examples.js';
import { randomFloats } from '../families.js';
import { body } from '../scenes.js';
import type { Table } from '../table.js';
import { createTracer, type Traced, type Tracer } from './trace.js';

const { argmin, dot, gather, maximum, outer, sub, sum } = rank23;

interface Count {
  /** The least or the most that it may be. */
  readonly limit: readonly [relation: '≤' | '≥', value: number];
  take(ctx: Context, trace: Tracer['trace']): Promise<number>;
}

const SCALAR = { layout: 'scalar' } as const;
const VECTOR = { layout: 'vec3' } as const;

const reductionsOf = (lengths: readonly number[], most: number): Count => ({
  limit: ['≤', most],
  async take(ctx, trace) {
    const counts = [];
    for (const length of lengths) {
      const [x, p] = [ctx.allocate(length, SCALAR), ctx.allocate(length, VECTOR)];
      const jobs = [
        await ctx.prepare(sum(x), ctx.allocate(1, SCALAR)),
        await ctx.prepare(maximum(p), ctx.allocate(1, VECTOR)),
        await ctx.prepare(argmin(x).index, ctx.allocate(1, { ...SCALAR, type: 'u32' })),
        await ctx.prepare(sum(outer(p, p)), ctx.allocate(1)),
      ];
      for (const job of jobs) counts.push((await trace([job])).length);
    }
    return Math.max(...counts);
  },
});

const TERMS = 2 ** 18;

/** `targetOf` is given a random number from 0 to 1. */
const scatterAdd = (targets: number, targetOf: (random: number) => number): Count => ({
  limit: ['≤', 400],
  async take(ctx, trace) {
    const by = ctx.upload(
      Uint32Array.from(randomFloats(TERMS, 1), (x) => targetOf(Math.abs(x))),
      SCALAR,
    );
    const job = await ctx.prepare(
      sum(ctx.allocate(TERMS, VECTOR), { by, count: targets }),
      ctx.allocate(targets, VECTOR),
    );
    return (await trace([job], true)).reduce((all, { iterations }) => all + iterations, 0);
  },
});

const evenly = (each: number): Count => scatterAdd(Math.ceil(TERMS / each), (x) => (x * TERMS) / each);

const frameOf = (program: string, most: number): Count => ({
  limit: ['≤', most],
  async take(ctx, trace) {
    const { frame } = await runExample<{ frame: Job[] }>(`programs.md#${program}`, { rank23 }, { ...body(3), ctx });
    return (await trace(frame)).length;
  },
});

const workgroupsOfBlocks = (levels?: number): Count => ({
  limit: ['≥', 256],
  async take(ctx, trace) {
    const n = 3072;
    const [a, b, c] = [0, 1, 2].map(() => ctx.allocate(n * n, SCALAR));
    const all = await trace([await prepareMatmul(ctx, a, b, c, { m: n, k: n, n, levels })]);
    return Math.min(
      ...all.filter(({ code }) => code.includes('direct product of blocks')).map(({ workgroups }) => workgroups!),
    );
  },
});

const invocationsOf = ({ code, workgroups }: Traced): number =>
  workgroups! * Number(/@workgroup_size\((\d+)/.exec(code)![1]);

const SEARCH: Count = {
  limit: ['≤', 4300],
  async take(ctx, trace) {
    const [P, Q] = [0, 1].map(() => ctx.allocate(640 * 480, VECTOR));
    const nearest = argmin(Q.count, (k) => dot(sub(gather(Q, k), P), sub(gather(Q, k), P))).index;
    const all = await trace([await ctx.prepare(nearest, ctx.allocate(P.count, { ...SCALAR, type: 'u32' }))]);
    return Math.round((Math.max(...all.map(invocationsOf)) * Q.count) / 1e6);
  },
};

const COUNTS: Readonly<Record<string, Count>> = {
  'Dispatches of a sum or an extreme of up to 4,096 values': reductionsOf([3, 64, 300, 4096], 1),
  '… of up to 2²²': reductionsOf([4097, 2 ** 16, 2 ** 22], 2),
  'Iterations of a scatter-add of 2¹⁸ terms, with one for each target': evenly(1),
  '… with 100 for each': evenly(100),
  '… with 4,000 for each': evenly(4000),
  '… with 60,000 for each': evenly(60_000),
  '… with half for one target': scatterAdd(TERMS / 16, (x) => Math.max(0, x - 0.5) * (TERMS / 8)),
  '… with lists of every length': scatterAdd(TERMS, (x) => TERMS * x ** 24),
  'Dispatches in a frame of the elastic body': frameOf('An elastic body', 12),
  '… of the XPBD soft body': frameOf('An XPBD soft body', 200),
  'Fewest workgroups that multiply blocks of a large product, at n = 3,072': workgroupsOfBlocks(),
  '… with no level of a scheme': workgroupsOfBlocks(0),
  'Millions of iterations in one dispatch of a search between two 640×480 clouds': SEARCH,
};

/** The table of counts, and a sentence for each limit that is broken. */
export async function run(): Promise<{ table: Table; broken: string[] }> {
  const { device, trace } = createTracer((await rank23.createContext()).device);
  const [rows, broken]: [string[][], string[]] = [[], []];
  for (const [name, { limit, take }] of Object.entries(COUNTS)) {
    const ctx = await rank23.createContext({ device });
    const [found, [relation, value]] = [await take(ctx, trace), limit];
    ctx.destroy();
    rows.push([name, String(found), `${relation} ${value}`]);
    if (!(relation === '≤' ? found <= value : found >= value))
      broken.push(`${name}: ${found} is not ${relation} ${value}.`);
  }
  return {
    table: {
      id: 'dispatched',
      title: 'Traced with the choices for hardware',
      columns: ['Count', 'Traced', 'Held to'],
      rows,
    },
    broken,
  };
}
