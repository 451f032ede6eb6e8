// The job for one product of large matrices, and the checks on its arguments.
import { checkOptions, show, wholeNumber } from '../check.js';
import { checkNoOverlap } from '../data/overlap.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { toNode, toView } from '../expression/arguments.js';
import type { Batch } from '../gpu/batch/batch.js';
import type { Context } from '../gpu/context.js';
import type { Job } from '../gpu/job.js';
import { formulaKernel } from '../kernels/formula.js';
import type { KernelTask } from '../kernels/task.js';
import { DIRECT } from '../paper/direct.js';
import type { Dimensions, Program } from '../paper/program.js';
import { isProven } from '../paper/proven.js';
import { hasFastTiles } from '../wgsl/scratch.js';
import { BLOCKINGS, type Blocking } from './blocking.js';
import { productKernels } from './kernels.js';
import { defaultLevels, panelsFor } from './plan.js';
import { sidesOf } from './sides.js';

/** The sizes of a large product, and how to compute it. */
export interface MatmulOptions {
  /** A is m×k, B is k×n, and both lie row by row. */
  m: number;
  k: number;
  n: number;
  /**
   * How many times the scheme is applied. 0 is the direct product. Default: what should be fastest. Unless this is
   * given and the context has `guard: false`, data on which the scheme would be inaccurate takes the direct product.
   */
  levels?: number;
  /** A valid scheme of any shape, from `rank23/schemes`. Default: the context's algorithm. */
  scheme?: Program & { readonly dimensions: Dimensions };
}

/** The job for a large product. */
export interface MatmulJob extends Job {
  readonly levels: number;
}

/** More would not fit in the scratch memory with any scheme that saves a product. */
const MOST_LEVELS = 8;

export function readOptions(ctx: Context, options: MatmulOptions): Dimensions {
  if (!ctx?.prepare) fail('type', `ctx is ${show(ctx)}. Pass a result of createContext.`);
  checkOptions(options, ['m', 'k', 'n', 'levels', 'scheme']);
  const { m, k, n, levels = 0, scheme } = options;
  if (wholeNumber('levels', levels) > MOST_LEVELS) fail('option', `levels is ${levels}. Use at most ${MOST_LEVELS}.`);
  if (scheme !== undefined && !isProven(scheme))
    fail('option', `scheme is ${show(scheme)}. Pass one that verifyScheme finds valid.`);
  return [wholeNumber('m', m), wholeNumber('k', k), wholeNumber('n', n)];
}

/** The name, rows and columns of each matrix. */
export const matricesOf = ([m, k, n]: Dimensions): [string, number, number][] => [
  ['a', m, k],
  ['b', k, n],
  ['out', m, n],
];

export function checkLength([name, rows, columns]: [string, number, number], length: number): void {
  if (length !== rows * columns)
    fail('length', `${name} has ${length} values, and ${rows}×${columns} needs ${rows * columns}. Fix m, k or n.`);
}

/** The multiplications from which a product takes a tenth of a second in software, and so gets the faster shader. */
const WORTH_COMPILING = 2 ** 28;

/**
 * Sharing saves seven loads in eight, so the GPUs that have fast workgroup memory take it, whatever suits their 3×3
 * products. A variant that the caller fixed decides for itself.
 */
function blockingFor({ adapter, tuning }: Context, [m, k, n]: Dimensions): Blocking {
  const sharesFast = hasFastTiles({ adapterName: adapter.name, isSoftware: adapter.software });
  if (tuning.variant.access === 'tiled' || (sharesFast && tuning.source !== 'option')) return BLOCKINGS.shared;
  if (!adapter.software) return BLOCKINGS.registers;
  return m * k * n < WORTH_COMPILING ? BLOCKINGS.software : BLOCKINGS.softwareWide;
}

/**
 * A job for out = a·b, over matrices on the GPU. Each is a buffer that begins with the matrix, or an f32 batch of
 * layout `'scalar'` with exactly its values.
 * @param ctx A context.
 * @param a The m×k matrix, row by row.
 * @param b The k×n matrix.
 * @param out The m×n matrix to write.
 * @param options The sizes, and the scheme and its levels.
 * @returns The job, with the number of `levels` that it uses.
 * @throws `length` if a batch does not have those sizes, and `overlap` if `out` shares bytes with an operand.
 * @example
 * const job = await prepareMatmul(ctx, a, b, out, { m, k, n });
 * job.encode(encoder);
 */
export async function prepareMatmul(
  ctx: Context,
  a: GPUBuffer | Batch<'scalar'>,
  b: GPUBuffer | Batch<'scalar'>,
  out: GPUBuffer | Batch<'scalar'>,
  options: MatmulOptions,
): Promise<MatmulJob> {
  const whole = readOptions(ctx, options);
  const batches = matricesOf(whole).map(([, rows, columns], k) => {
    const given = [a, b, out][k];
    return 'mapAsync' in Object(given)
      ? ctx.wrap(given as GPUBuffer, { layout: 'scalar', count: rows * columns })
      : (given as Batch<'scalar'>);
  });
  const views = matricesOf(whole).map((matrix, k): View => {
    const view = toView(matrix[0], batches[k], ['scalar']);
    if (view.element.name !== 'f32' || view.stride !== 4) {
      fail('type', `${matrix[0]} is ${view.element.name} with a stride of ${view.stride}. Pass f32 with no gaps.`);
    }
    checkLength(matrix, view.count);
    return view;
  });
  for (const input of views.slice(0, 2)) checkNoOverlap(views[2], input, false);

  const { software } = ctx.adapter;
  const { maxStorageBufferBindingSize, maxBufferSize } = ctx.device.limits;
  const bindingBytes = Math.min(maxStorageBufferBindingSize, maxBufferSize, 2 ** 32);
  const blocking = blockingFor(ctx, whole);
  let levels = options.levels ?? 0;
  const task: KernelTask = {
    task: 'matmul',
    kernels(_out, method, scratch) {
      if (whole.includes(0)) return [formulaKernel([toNode('zero', 0)], [views[2]], method)];
      const { scheme } = options;
      const sides = scheme ? sidesOf(scheme, scheme.dimensions) : sidesOf(method.program, [3, 3, 3]);
      levels = options.levels ?? defaultLevels(whole, sides, blocking, bindingBytes, software);
      // A context that multiplies directly has no guard of its own to turn off.
      const guard = options.levels === undefined || method.guard || method.program === DIRECT;
      const panels = panelsFor(whole, sides, levels, blocking, bindingBytes);
      return productKernels(views, whole, panels, { blocking, guard }, scratch);
    },
  };
  const job = await ctx.prepare(task, batches[2] as never);
  return { ...job, levels };
}
