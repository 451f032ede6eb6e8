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

export interface Context {
  readonly device: GPUDevice;
  readonly adapter: AdapterSummary;
  /** The kernel variant that new jobs use, and where it came from. */
  readonly tuning: Tuning;
  /**
   * A·B for arrays of any length. An operand that holds one matrix is broadcast over the batch.
   * Calls may overlap. Leave the arrays alone until the promise settles.
   */
  multiply<V extends Values>(
    a: V,
    b: Values,
    options?: ProductOptions<ArrayFor<V>> & StreamOptions,
  ): Promise<Fresh<ArrayFor<V>>>;
  /**
   * A formula for arrays of any length, streamed like `multiply`. It gives an array, or a record of them.
   * Indices and conversions have their own type. For other results that are not f32, name their array as the third type argument, or cast them.
   */
  compute<I extends Shapes, R extends Results, A = Fresh<Float32Array>>(
    formula: Formula<I, R>,
    inputs: ArraysFor<NoInfer<I>>,
    options?: ComputeOptions<NoInfer<I>, NoInfer<R>> & StreamOptions,
  ): Promise<ResultArrays<R, NoInfer<A>>>;
  /** Copies an array into a new batch. */
  upload<V extends Values, L extends LayoutName = 'packed', E extends TypeOption = WordFor<V>>(
    values: V,
    options?: BatchOptions<L, E>,
  ): NoInfer<BatchOf<ShapeOf<L>, E>>;
  /** A new batch of `count` elements, all zero. */
  allocate<L extends LayoutName = 'packed', E extends TypeOption = 'f32'>(
    count: number,
    options?: BatchOptions<L, E>,
  ): NoInfer<BatchOf<ShapeOf<L>, E>>;
  /** A batch over your own buffer, with no copy. */
  wrap<L extends LayoutName = 'packed', E extends TypeOption = 'f32'>(
    buffer: GPUBuffer,
    options?: WrapOptions<L, E>,
  ): NoInfer<BatchOf<ShapeOf<L>, E>>;
  /** Compiles an expression into a job that writes `out`, and binds it. `out` is a batch, or a `scatter` into one. */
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
  /** This one fits no call, and says what is wrong with it. */
  prepare<A extends unknown[]>(
    ...given: Explaining<
      A,
      [task: Task, out: TaskOutput<NumberArray>],
      WrongJob<A[0], A[1], A[2]>,
      [unknown, unknown, unknown?]
    >
  ): Promise<Job>;
  /** Times the kernel variants for about a second, and uses the fastest from then on. Results do not change. */
  tune(options?: { layout?: MatrixLayout }): Promise<Profile>;
  /** Frees all that the context made, and rejects what is pending. It may be called twice. */
  destroy(): void;
}
