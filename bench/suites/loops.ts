// Loops within an element, beside the same loops written by hand.
import { add, argmin, div, dot, f32, gather, mul, sub, sum, type Context } from 'rank23';
import { checkClose } from '../errors.js';
import { compileByHand, workgroupSizes, type Source } from '../handwritten.js';
import { onGpu, race, ratio, type Entrant } from '../measure.js';
import { keepBest } from '../product.js';
import { withRig } from '../rig.js';
import { clouds, sphere } from '../scenes.js';
import { against, milliseconds, type Table } from '../table.js';

export const POINT = `
  alias Point = array<f32, 3>;
  fn point(p: Point) -> vec3f { return vec3f(p[0], p[1], p[2]); }
  fn stored(p: vec3f) -> Point { return Point(p.x, p.y, p.z); }`;

const SWEEP: Source = {
  bindings: { starts: 'u32', neighbours: 'u32', weights: 'f32', points: 'Point', swept: 'Point' },
  declarations: POINT,
  body: `var pull = vec3f(); var total = 0f;
    let end = starts[i + 1];
    for (var k = starts[i]; k < end; k++) {
      let w = weights[k];
      pull += w * point(points[neighbours[k]]);
      total += w;
    }
    swept[i] = stored(pull / total);`,
};

const SEARCH: Source = {
  bindings: { points: 'Point', cloud: 'Point', nearest: 'u32' },
  declarations: POINT,
  body: `let p = point(points[i]);
    var best = 3e38f; var index = 0u;
    let count = arrayLength(&cloud);
    for (var k = 0u; k < count; k++) {
      let d = point(cloud[k]) - p;
      let squared = d.x * d.x + d.y * d.y + d.z * d.z;
      if (squared < best) { best = squared; index = k; }
    }
    nearest[i] = index;`,
};

export interface Output {
  readonly buffer: GPUBuffer;
  readonly count: number;
  read(): Promise<ArrayLike<number>>;
  write(values: ArrayLike<number>): void;
}

/** A check that each entrant leaves in `out` what the first one did. It then clears `out`. */
export function sameAsFirst(name: string, out: Output, tolerance?: number): Entrant['check'] {
  let expected: ArrayLike<number> | undefined;
  return async () => {
    const found = await out.read();
    checkClose(name, found, (expected ??= found), tolerance);
    out.write(Array.from(found, () => 0));
  };
}

async function rowOf(
  name: string,
  device: GPUDevice,
  source: Source,
  batches: readonly Output[],
  job: Parameters<typeof onGpu>[2][0],
): Promise<string[]> {
  const out = batches.at(-1)!;
  const check = sameAsFirst(name, out);
  const entrants = [];
  for (const size of workgroupSizes(device)) {
    entrants.push(
      onGpu(
        `hand/${size}`,
        device,
        [
          await compileByHand(
            device,
            source,
            batches.map(({ buffer }) => buffer),
            out.count,
            size,
          ),
        ],
        check,
      ),
    );
  }
  const { hand, ours } = keepBest(await race([...entrants, onGpu('ours', device, [job], check)]));
  return [name, milliseconds(hand.ms), milliseconds(ours.ms), against(ratio(ours, hand), '≤', 1.2)];
}

async function sweepRow(ctx: Context, count: number): Promise<string[]> {
  const { starts, neighbours, weights, rest } = sphere(128, count / 128);
  const [S, J] = [starts, neighbours].map((values) => ctx.upload(values, { layout: 'scalar' }));
  const [W, X] = [ctx.upload(weights, { layout: 'scalar' }), ctx.upload(rest, { layout: 'vec3' })];
  const Y = ctx.allocate(X.count, { layout: 'vec3' });
  const list = [S.part({ count: X.count }), S.part({ offset: 4 })];
  const pull = sum(list, (k) => mul(gather(W, k), gather(X, gather(J, k))));
  const job = await ctx.prepare(
    div(
      pull,
      sum(list, (k) => gather(W, k)),
    ),
    Y,
  );
  return rowOf('A sweep over ragged neighbour lists', ctx.device, SWEEP, [S, J, W, X, Y], job);
}

async function searchRow(ctx: Context, count: number): Promise<string[]> {
  const { source, target } = clouds(count);
  const [P, Q] = [source, target].map((values) => ctx.upload(values, { layout: 'vec3' }));
  const nearest = ctx.allocate(count, { layout: 'scalar', type: 'u32' });
  const { index } = argmin(Q.count, (k) => {
    const d = sub(gather(Q, k), P);
    return dot(d, d);
  });
  return rowOf('A nearest-point search', ctx.device, SEARCH, [P, Q, nearest], await ctx.prepare(index, nearest));
}

/** Each call has a constant of its own, so that no cache has seen its shader. */
async function preparingRow(ctx: Context): Promise<string[]> {
  const [table, out] = [1000, 64].map((count) => ctx.allocate(count, { layout: 'vec3' }));
  let salt = 0;
  const [few, many] = await race(
    [10, 1000].map((terms) => ({
      name: `${terms}`,
      async run(repeats) {
        for (let n = 0; n < repeats; n++) {
          (
            await ctx.prepare(
              sum(terms, (k) => mul(add(f32(k), ++salt), gather(table, k))),
              out,
            )
          ).destroy();
        }
      },
    })),
    { rounds: 41 },
  );
  return [
    'Preparing a sum of 1,000 terms, against one of 10',
    milliseconds(few.ms),
    milliseconds(many.ms),
    against(ratio(many, few), '≤', 1),
  ];
}

export const loopSuite = (device: GPUDevice, count: number): Promise<Table> =>
  withRig(device, async ({ guarded: ctx }) => ({
    id: 'loops',
    title: 'Loops within an element',
    columns: ['Work', 'Rival, ms', 'Ours, ms', 'Ours ÷ rival'],
    rows: [
      await sweepRow(ctx, count / 4),
      await searchRow(ctx, 4 * Math.round(Math.sqrt(count))),
      await preparingRow(ctx),
    ],
  }));
