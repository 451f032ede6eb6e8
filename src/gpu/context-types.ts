// What a context offers, as TypeScript sees it.
import type { ArrayFor, Fresh, NumberArray, Values } from '../data/arrays.js';
import type { TypeOption } from '../data/elements.js';
import type { LayoutName, MatrixLayout, Shape, ShapeOf } from '../data/layouts.js';
import type { ProductOptions } from '../data/operands.js';
import type { ArraysFor, ComputeOptions } from '../expression/compute.js';
import type { Expression, Operand } from '../expression/expression.js';
import type { Formula, ResultArrays } from '../expression/formula.js';
import type { Explaining } from '../expression/mistakes.js';
import type { Results, Shapes } from '../expression/named.js';
import type { Task } from '../kernels/task.js';
import type { Batch, BatchOf } from './batch/batch.js';
import type { BatchOptions } from './batch/create.js';
import type { WrapOptions } from './batch/place.js';
import type { AdapterSummary } from './device/adapter.js';
import type { WrongJob } from './job-mistakes.js';
import type { Job } from './job.js';
import type { StreamOptions } from './stream/stream.js';
import type { Profile, Tuning } from './tuning/profile.js';

/** The options of `ctx.prepare`. */
export interface PrepareOptions {
  /** The live count, one u32 on the GPU: how many elements to compute. The rest of the output stays as it is. */
  count?: Expression<'scalar', Uint32Array>;
}

type WordFor<V> = ArrayFor<V> extends Int32Array ? 'i32' : ArrayFor<V> extends Uint32Array ? 'u32' : 'f32';

/** What `scatter` gives: a batch to be written by index. */
export interface Scattered<S extends Shape = Shape, T extends NumberArray = NumberArray> {
  readonly scattered: S;
  /** For the type checker only: what it is computed in. */
  readonly numbers?: T;
}

type Output<S extends Shape = Shape, T extends NumberArray = NumberArray> = Batch<S, T, unknown> | Scattered<S, T>;
type TaskOutput<T extends NumberArray> = Batch<'matrix' | 'transform', T, unknown>;

/** A WebGPU device, with the batches and the shaders that rank23 has made on it. `createContext` gives one. */
export interface Context {
  /** Your device, or the one that the context requested. */
  readonly device: GPUDevice;
  /** The name of its adapter, and whether that runs on the CPU. */
  readonly adapter: AdapterSummary;
  /** The kernel variant that new jobs use, and where it came from. */
  readonly tuning: Tuning;
  /**
   * A·B for arrays of any length. An operand that holds one matrix is broadcast over the batch. Calls may overlap.
   * Leave the arrays alone until the promise settles.
   * @param a The left factors.
   * @param b The right factors.
   * @param options The `layout` of all three arrays, `out` for the result, a `signal` and `onProgress`.
   * @returns The products, in an array of the type of `a`.
   * @throws `length` if the arrays do not fit the layout or each other, and `type` for values that do not convert
   * exactly.
   */
  multiply<V extends Values>(
    a: V,
    b: Values,
    options?: ProductOptions<ArrayFor<V>> & StreamOptions,
  ): Promise<Fresh<ArrayFor<V>>>;
  /**
   * A formula for arrays of any length, streamed like `multiply`. It gives an array, or a record of them. Indices and
   * conversions have their own type. For other results that are not f32, name their array as the third type argument,
   * or cast them.
   * @param formula A result of `formula`.
   * @param inputs An array or a number for each input, by its name.
   * @param options The layouts and types of the arrays, `out` for the results, a `signal` and `onProgress`.
   * @returns An array, or a record of arrays.
   * @throws `length` if the arrays do not fit their layouts or each other, and `option` for an unknown name.
   */
  compute<I extends Shapes, R extends Results, A = Fresh<Float32Array>>(
    formula: Formula<I, R>,
    inputs: ArraysFor<NoInfer<I>>,
    options?: ComputeOptions<NoInfer<I>, NoInfer<R>> & StreamOptions,
  ): Promise<ResultArrays<R, NoInfer<A>>>;
  /**
   * Copies an array into a new batch.
   * @param values The numbers of all elements, or a list with an item for each element.
   * @param options The `layout`, the `type`, further `usage` flags and a `label`.
   * @returns The batch.
   * @throws `length` if the array is no whole number of elements, and `limit` if it does not fit in one buffer.
   */
  upload<V extends Values, L extends LayoutName = 'packed', E extends TypeOption = WordFor<V>>(
    values: V,
    options?: BatchOptions<L, E>,
  ): NoInfer<BatchOf<ShapeOf<L>, E>>;
  /**
   * A new batch of `count` elements, all zero.
   * @param count How many elements it has.
   * @param options The `layout`, the `type`, further `usage` flags and a `label`.
   * @returns The batch.
   * @throws `limit` if it does not fit in one buffer.
   */
  allocate<L extends LayoutName = 'packed', E extends TypeOption = 'f32'>(
    count: number,
    options?: BatchOptions<L, E>,
  ): NoInfer<BatchOf<ShapeOf<L>, E>>;
  /**
   * A batch over your own buffer, with no copy.
   * @param buffer A buffer of this device, with the usage `STORAGE`.
   * @param options The `layout`, the `type`, the `count`, and the `offset` and `stride` in bytes.
   * @returns The batch.
   * @throws `usage` if the buffer lacks that flag, and `range` if the elements reach past its end.
   */
  wrap<L extends LayoutName = 'packed', E extends TypeOption = 'f32'>(
    buffer: GPUBuffer,
    options?: WrapOptions<L, E>,
  ): NoInfer<BatchOf<ShapeOf<L>, E>>;
  /**
   * Compiles an expression into a job that writes `out`, and binds it. `out` is a batch, or a `scatter` into one.
   * @param expression What to compute for each element.
   * @param out Where to write it.
   * @param options `count` is a live count for the whole job.
   * @returns The job, which has not run yet.
   * @throws `shape`, `type` or `length` if the expression does not fit the output, `overlap` if elements would race,
   * and `limit` if the job is too large for the device.
   */
  prepare<S extends Shape, T extends NumberArray>(
    expression: Operand<NoInfer<S>, NoInfer<T>>,
    out: Output<S, T>,
    options?: PrepareOptions,
  ): Promise<Job>;
  /** Several expressions in one job, each to its own output. They share loads and subexpressions. */
  prepare(expressions: readonly Expression[], outs: readonly Output[], options?: PrepareOptions): Promise<Job>;
  /** The same for a record. An expression that is given no output costs nothing. */
  prepare<R extends { readonly [name: string]: Expression }>(
    expressions: R,
    outs: { readonly [Name in keyof NoInfer<R>]?: Output<R[Name]['shape']> },
    options?: PrepareOptions,
  ): Promise<Job>;
  /** A `scan`, a `total` or a `hierarchy`. */
  prepare<T extends NumberArray>(task: Task<NoInfer<T>>, out: TaskOutput<T>): Promise<Job>;
  /** @hidden It fits no call, and says what is wrong with it. */
  prepare<A extends unknown[]>(
    ...given: Explaining<
      A,
      [task: Task, out: TaskOutput<NumberArray>],
      WrongJob<A[0], A[1], A[2]>,
      [unknown, unknown, unknown?]
    >
  ): Promise<Job>;
  /**
   * Computes an expression once and reads its values back, for a look at an intermediate result. It compiles a job and
   * waits for the GPU, so keep it out of the frame loop.
   * @param expression Any expression or batch, but for one that depends on the counter or state of a loop around it.
   * @returns The elements side by side, in the layout `'scalar'`, `'vec3'`, `'xyzw'`, `'packed'` or `'affine'`. One that
   * has no value or is past a live count reads as NaN, or as 2³² − 1 or −2³¹ for integers.
   * @throws `type` for anything but one expression, and whatever `prepare` throws.
   * @example
   * const badElements = await ctx.read(sum(equal(isFinite(determinant(F)), 0)));
   */
  read<T extends NumberArray = never>(
    expression: Expression<Shape, T>,
  ): Promise<Fresh<[T] extends [never] ? Float32Array : T>>;
  /**
   * Times the kernel variants for about a second, and uses the fastest from then on. Results do not change.
   * @param options The `layout` to time.
   * @returns A profile to store, and to pass to `createContext` next time.
   * @throws `option` for an unknown layout.
   */
  tune(options?: { layout?: MatrixLayout }): Promise<Profile>;
  /** Frees all that the context made, and rejects what is pending. It may be called twice. */
  destroy(): void;
}
