// Sums across a batch and forces from an energy, beside kernels written by hand.
import {
  add,
  determinant,
  dot,
  gather,
  gradient,
  matrix,
  mul,
  outer,
  polar,
  pow,
  sub,
  sum,
  type Context,
  type Job,
} from 'rank23';
import polarSource from '../../shaders/polar.wgsl?raw';
import { sortByIndex } from '../../src/data/sort.js';
import { compileByHand, PACKED, workgroupSizes, type Handwritten, type Source } from '../handwritten.js';
import { onGpu, race, ratio, type Entrant } from '../measure.js';
import { keepBest } from '../product.js';
import { withRig } from '../rig.js';
import { body, pairsOfPoints } from '../scenes.js';
import { against, milliseconds, type Table } from '../table.js';
import { POINT, sameAsFirst } from './loops.js';

/** One level of a tree in which each invocation adds 64 values, a stride apart. */
const levelOf = (bindings: Source['bindings'], count: number, stride: string, term: string): Source => ({
  bindings: { ...bindings, sums: 'Packed' },
  declarations: PACKED + POINT,
  body: `var total = mat3x3f();
    ${stride === 'whole' ? `let step = ${Math.ceil(count / 64)}u; let first = i; let end = ${count}u;` : `let step = min(64u, ${Math.ceil(count / 64)}u); let first = i / 64u * 4096u + i % 64u; let end = min(first + 4096u, ${count}u);`}
    for (var k = first; k < end; k += step) { ${term} }
    sums[i] = store(total);`,
});

interface Work {
  readonly job: Job;
  readonly check: Entrant['check'];
  /** The same by hand, in several forms. */
  byHand(): Promise<Handwritten[][]>;
}

async function covariance(ctx: Context, count: number): Promise<Work> {
  const { p, q, errorOf } = pairsOfPoints(count);
  const [P, Q] = [p, q].map((values) => ctx.upload(values, { layout: 'vec3' }));
  const out = ctx.allocate(1);
  async function tree(size: number, stride: string): Promise<Handwritten[]> {
    const levels: Handwritten[] = [];
    for (let [inputs, length] = [[P.buffer, Q.buffer], count]; length > 1; length = Math.ceil(length / 64)) {
      const next = length > 64 ? ctx.allocate(Math.ceil(length / 64)) : out;
      const source = levels.length
        ? levelOf({ parts: 'Packed' }, length, stride, 'total += load(parts[k]);')
        : levelOf(
            { ps: 'Point', qs: 'Point' },
            length,
            stride,
            'let p = point(ps[k]); let q = qs[k]; total += mat3x3f(p * q[0], p * q[1], p * q[2]);',
          );
      levels.push(await compileByHand(ctx.device, source, [...inputs, next.buffer], next.count, size));
      inputs = [next.buffer];
    }
    return levels;
  }
  return {
    job: await ctx.prepare(sum(outer(P, Q)), out),
    byHand: () =>
      Promise.all(workgroupSizes(ctx.device).flatMap((size) => ['whole', 'block'].map((stride) => tree(size, stride)))),
    async check() {
      const error = errorOf(await out.read());
      if (!(error <= 16)) throw new Error(`A sum of ${count} terms errs by ${error} u.`);
      out.write(new Float32Array(9));
    },
  };
}

const [MU, LAMBDA] = [2, 3];

const ELEMENTS: Source = {
  bindings: { tetrahedra: 'vec4u', points: 'Point', inverses: 'Packed', volumes: 'f32', pushes: 'array<Point, 4>' },
  declarations: `${polarSource}${PACKED}${POINT}`,
  body: `let t = tetrahedra[i];
    let x = point(points[t.x]);
    let inverse = load(inverses[i]);
    let F = mat3x3f(point(points[t.y]) - x, point(points[t.z]) - x, point(points[t.w]) - x) * inverse;
    let cofactors = mat3x3f(cross(F[1], F[2]), cross(F[2], F[0]), cross(F[0], F[1]));
    let stress = ${2 * MU}f * (F - polar(F).R) + ${LAMBDA}f * (dot(F[0], cofactors[0]) - 1) * cofactors;
    let H = -volumes[i] * stress * transpose(inverse);
    pushes[i] = array(stored(-H[0] - H[1] - H[2]), stored(H[0]), stored(H[1]), stored(H[2]));`,
};

const VERTICES: Source = {
  bindings: { starts: 'u32', order: 'u32', pushes: 'Point', forces: 'Point' },
  declarations: POINT,
  body: `var total = vec3f();
    let end = starts[i + 1];
    for (var k = starts[i]; k < end; k++) { total += point(pushes[order[k]]); }
    forces[i] = stored(total);`,
};

/** With `onCpu`, the corners are arrays, and otherwise a batch. */
async function forces(ctx: Context, cells: number, onCpu: boolean = false): Promise<Work> {
  const { positions, tetrahedra } = body(cells);
  const [X, T] = [ctx.upload(positions, { layout: 'vec3' }), ctx.upload(tetrahedra, { layout: 'xyzw' })];
  const restInverse = ctx.upload(
    new Float32Array(9 * T.count).map((_, k) => cells * [1, 0, 0, -1, 1, 0, 0, -1, 1][k % 9]),
  );
  const volume = ctx.upload(new Float32Array(T.count).fill(1 / cells), { layout: 'scalar' });
  const [x0, ...others] = [0, 1, 2, 3].map((corner) =>
    gather(X, onCpu ? tetrahedra.filter((_, k) => k % 4 === corner) : T.part({ layout: 'scalar', offset: 4 * corner })),
  );
  const F = mul(matrix(...others.map((x) => sub(x, x0))), restInverse);
  const stretch = sub(F, polar(F).R);
  const energy = mul(volume, add(mul(MU, dot(stretch, stretch)), mul(LAMBDA / 2, pow(sub(determinant(F), 1), 2))));
  const out = ctx.allocate(X.count, { layout: 'vec3' });
  return {
    job: await ctx.prepare(mul(-1, gradient(sum(energy), X)), out),
    check: sameAsFirst('The forces', out, 1e-2),
    byHand() {
      const pushes = ctx.allocate(4 * T.count, { layout: 'vec3' });
      const lists = Object.values(sortByIndex(tetrahedra, X.count)).map((values) =>
        ctx.upload(values, { layout: 'scalar' }),
      );
      const [first, second] = [
        [T, X, restInverse, volume, pushes],
        [...lists, pushes, out],
      ].map((all) => all.map(({ buffer }) => buffer));
      return Promise.all(
        workgroupSizes(ctx.device).map((size) =>
          Promise.all([
            compileByHand(ctx.device, ELEMENTS, first, T.count, size),
            compileByHand(ctx.device, VERTICES, second, X.count, size),
          ]),
        ),
      );
    },
  };
}

async function besideHand(
  name: string,
  { device }: Context,
  { job, check, byHand }: Work,
  target: number,
): Promise<string[]> {
  const rivals = (await byHand()).map((jobs, k) => onGpu(`hand/${k}`, device, jobs, check));
  const { hand, ours } = keepBest(await race([...rivals, onGpu('ours', device, [job], check)]));
  return [name, milliseconds(hand.ms), milliseconds(ours.ms), against(ratio(ours, hand), '≤', target)];
}

/** `factor` is how many times the batch the second really is. The ratio is scaled to ten. */
async function tenTimes(
  name: string,
  { device }: Context,
  works: readonly Work[],
  factor: number = 10,
): Promise<string[]> {
  const [small, large] = await race(
    works.map(({ job, check }, k) => onGpu(`${k}`, device, [job], check)),
    { rounds: 11 },
  );
  return [name, milliseconds(small.ms), milliseconds(large.ms), against((10 / factor) * ratio(large, small), '≤', 11)];
}

const cellsFor = (count: number): number => Math.round(Math.cbrt(count / 18));

async function measureRows(device: GPUDevice, rows: ((ctx: Context) => Promise<string[]>)[]): Promise<string[][]> {
  const measured = [];
  for (const row of rows) measured.push(await withRig(device, ({ guarded }) => row(guarded)));
  return measured;
}

export async function sumSuite(device: GPUDevice, count: number): Promise<Table> {
  const cells = cellsFor(count);
  const rows = await measureRows(device, [
    async (ctx) => besideHand('Σ p·qᵀ, against a tree', ctx, await covariance(ctx, 2 * count), 1.2),
    async (ctx) => besideHand('Forces from an energy, against two passes', ctx, await forces(ctx, cells), 1.5),
    async (ctx) => besideHand('… with indices from the CPU', ctx, await forces(ctx, cells, true), 1.5),
  ]);
  return { id: 'sums', title: 'Sums across a batch', columns: ['Work', 'Rival, ms', 'Ours, ms', 'Ours ÷ rival'], rows };
}

export async function sumScalingSuite(device: GPUDevice, count: number): Promise<Table> {
  const few = Math.round(cellsFor(count) * 0.67);
  const many = Math.round(few * Math.cbrt(10));
  const rows = await measureRows(device, [
    async (ctx) => tenTimes('Σ p·qᵀ', ctx, [await covariance(ctx, count), await covariance(ctx, 10 * count)]),
    async (ctx) =>
      tenTimes('Forces from an energy', ctx, [await forces(ctx, few), await forces(ctx, many)], (many / few) ** 3),
  ]);
  return {
    id: 'sum-scaling',
    title: 'Sums of ten times the data',
    columns: ['Work', 'Few, ms', 'Ten times as many, ms', 'Many ÷ few'],
    rows,
  };
}
