// The compiler's one hook. The scheduler, with the passes for loops and gathers, is a third of the library. So nothing
// that a context imports names it: a function that loops or reaches across elements puts it on its node, and every node
// that is built on that one inherits it. It cuts a graph into stages, and has a back end run each: a GPU's, or the CPU.
import type { Format } from '../data/elements.js';
import type { ArrayOperand } from '../data/operands.js';
import type { Stored } from '../data/stored.js';
import type { View } from '../data/view.js';
import type { StreamOptions } from '../data/watch.js';
import type { PassList } from '../passes/index.js';
import type { Target } from '../passes/pass.js';
import type { Kernel } from '../wgsl/kernel.js';
import type { PrintLoop } from '../wgsl/loop.js';
import type { Method } from '../wgsl/product.js';
import type { Scratch } from '../wgsl/scratch.js';
import type { StagedArrayProgram } from './arrays.js';
import type { Compiled } from './compile.js';
import type { LoadNode, Node } from './node.js';

/**
 * Terms by target: those of target j are `order[k]`, for k from `starts[j]` up to `starts[j + 1]`, and in their order.
 * After the last list, `order` has the index of no element.
 */
export interface Lists {
  readonly starts: Stored;
  readonly order: Stored;
}

/** A result that a stage adds to atomically. With a resolution, the amounts are whole numbers of that. */
export interface AtomicResult {
  readonly format: Format;
  readonly resolution?: number;
}

/** The elements of a staged node. Those of an atomic sum come with an f32 that is not 0 where one is invalid. */
export interface Flagged extends Stored {
  readonly flags?: Stored;
}

/** Two stages in one dispatch, where the second reads only what the first has left in workgroup memory. */
export interface Workgroups {
  /** Room for `count` elements of each format, of which a workgroup holds 64, or nothing if they do not fit. */
  allocate(count: number, formats: readonly Format[]): Stored[] | undefined;
  /** Each workgroup computes its 64 elements of `shared`, and then the same fraction of `outs`. */
  compute(first: Compiled, shared: readonly Stored[], second: Compiled, outs: readonly Stored[]): void;
}

export interface Backend {
  readonly target: Target;
  /** Only a back end on which barriers are fast has these. */
  readonly workgroups?: Workgroups;
  /** The most bytes that a stage can gather from. */
  readonly capacity: number;
  /** Room for `count` elements of each format. */
  allocate(count: number, formats: readonly Format[]): Stored[];
  /** The numbers of what one `allocate` gave, as scalars in as few arrays as hold them. They are of one real type. */
  numbersOf(all: readonly Stored[]): Stored[];
  table(indices: Uint32Array): Stored;
  part(whole: Stored, first: number, count: number): Stored;
  /** One stage. It computes only the elements that are within its live counts. */
  compute(stage: Compiled, outs: readonly Stored[], liveCounts: readonly View[]): void;
  /** The lists for indices that an earlier stage wrote. */
  lists(indices: Stored, targets: number): Lists;
  /**
   * A stage of `count` elements whose one output is not stored. It gives the sums of its atomic additions, each with
   * `targets` elements. An addition that makes element `targets` invalid makes all of that sum so.
   */
  sumAtomically(
    stage: Compiled,
    count: number,
    sums: readonly AtomicResult[],
    targets: number,
    liveCounts: readonly View[],
  ): Flagged[];
}

/** A batch that holds a copy of an array. */
export interface ArrayBatch extends LoadNode {
  part(options: object): ArrayBatch;
  write(values: ArrayOperand['data']): void;
  readStored(): Promise<ArrayOperand['data']>;
  destroy(): void;
}

/** What a context lends to a formula over arrays that runs as a job. */
export interface ArrayHost {
  readonly maxBufferSize: number;
  allocate(scalars: number): ArrayBatch;
  prepare(nodes: readonly Node[], outs: readonly Node[]): Promise<{ run(): void; destroy(): void }>;
}

/** What it takes to compile a program that has loops or gathers. */
export interface LoopSupport {
  readonly passes: PassList;
  readonly printLoop: PrintLoop;
}

export interface Scheduler {
  readonly loops: LoopSupport;
  /** Has a back end compute each node into its output. */
  run(backend: Backend, nodes: readonly Node[], outs: readonly Stored[]): void;
  /** The kernels of a job. Each of `outs` is a batch or a scatter. */
  kernels(nodes: readonly Node[], outs: readonly Node[], method: Method, scratch: Scratch, liveCount?: View): Kernel[];
  /** Runs a formula as a job on copies of its arrays. */
  runOverArrays(host: ArrayHost, program: StagedArrayProgram, options: StreamOptions): Promise<void>;
}
