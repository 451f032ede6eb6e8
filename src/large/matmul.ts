// The large product with arrays in and out.
import { toArray, type Fresh } from '../data/arrays.js';
import { fail } from '../errors.js';
import type { Batch } from '../gpu/batch/batch.js';
import type { Context } from '../gpu/context.js';
import type { Job } from '../gpu/job.js';
import { checkLength, matricesOf, prepareMatmul, readOptions, type MatmulOptions } from './prepare.js';

/** The buffers and the job of one call, with all that they depend on. */
interface Prepared {
  readonly key: readonly unknown[];
  readonly batches: Batch<'scalar'>[];
  job?: Job;
}

/** A context keeps those of its last call for the next, if the three matrices have at most this many values. */
const MOST_KEPT = 2 ** 23;
const kept = new WeakMap<Context, Prepared>();

function destroy(prepared?: Prepared): void {
  for (const made of [prepared?.job, ...(prepared?.batches ?? [])]) made?.destroy();
}

/** A call owns what it takes, so calls may overlap. */
function take(ctx: Context, key: readonly unknown[]): Prepared {
  const last = kept.get(ctx);
  kept.delete(ctx);
  if (last?.key.every((value, k) => value === key[k])) return last;
  destroy(last);
  return { key, batches: [] };
}

/**
 * a·b for row-major arrays.
 * @param ctx A context.
 * @param a The m×k matrix.
 * @param b The k×n matrix.
 * @param options The sizes, and the scheme and its levels.
 * @returns The m×n product, row by row.
 * @throws `length` if an array does not have those sizes, and `limit` if a matrix does not fit in one buffer.
 * @example
 * const c = await matmul(ctx, a, b, { m: 1536, k: 1536, n: 1536 });
 */
export async function matmul(
  ctx: Context,
  a: ArrayLike<number>,
  b: ArrayLike<number>,
  options: MatmulOptions,
): Promise<Fresh<Float32Array>> {
  const matrices = matricesOf(readOptions(ctx, options));
  const arrays = [a, b].map((values, k) => toArray(matrices[k][0], values, 'f32') as Float32Array);
  arrays.forEach(({ length }, k) => checkLength(matrices[k], length));
  const { maxBufferSize } = ctx.device.limits;
  for (const [name, rows, columns] of matrices) {
    if (4 * rows * columns > maxBufferSize) {
      fail(
        'limit',
        `${name} needs ${4 * rows * columns} bytes and maxBufferSize is ${maxBufferSize}. Multiply it in parts, or raise the limit.`,
      );
    }
  }
  const { m, k, n, levels, scheme } = options;
  const prepared = take(ctx, [m, k, n, levels, scheme, ctx.tuning.variant]);
  let spare: Prepared | undefined = prepared;
  try {
    const { batches } = prepared;
    if (!prepared.job)
      for (const [, rows, columns] of matrices) batches.push(ctx.allocate(rows * columns, { layout: 'scalar' }));
    arrays.forEach((values, at) => batches[at].write(values));
    prepared.job ??= await prepareMatmul(ctx, batches[0], batches[1], batches[2], options);
    prepared.job.run();
    const product = await batches[2].read();
    if (m * k + k * n + m * n <= MOST_KEPT) {
      spare = kept.get(ctx);
      kept.set(ctx, prepared);
    }
    return product;
  } finally {
    destroy(spare);
  }
}
