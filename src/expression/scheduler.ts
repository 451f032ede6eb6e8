// The compiler's one hook. The scheduler cuts a graph into stages, and is a third of the library. So nothing that a
// context imports names it: a function that reaches across elements puts it on its node, and every node that is built
// on that one inherits it. The scheduler has a back end run each stage, which is a GPU's or the CPU.
import type { Format } from '../data/elements.js';
import type { Stored } from '../data/stored.js';
import type { View } from '../data/view.js';
import type { Target } from '../passes/pass.js';
import type { Kernel } from '../wgsl/kernel.js';
import type { Method } from '../wgsl/product.js';
import type { Scratch } from '../wgsl/scratch.js';
import type { Compiled } from './compile.js';
import type { Node } from './node.js';

/** Terms by target: those of target j are `order[k]`, for k from `firsts[j]` up to `ends[j]`. */
export interface Lists {
  readonly firsts: Stored;
  readonly ends: Stored;
  readonly order: Stored;
}

export interface Backend {
  readonly target: Target;
  /** The most bytes that a stage can gather from. */
  readonly capacity: number;
  /** Room for `count` elements of each format. */
  allocate(count: number, formats: readonly Format[]): Stored[];
  /** The numbers of what one `allocate` gave, as scalars in as few arrays as hold them. They are of one real type. */
  numbersOf(all: readonly Stored[]): Stored[];
  table(indices: Uint32Array): Stored;
  part(whole: Stored, first: number, count: number): Stored;
  /** One stage. `liveCount` is one u32: how many elements to compute. */
  compute(stage: Compiled, outs: readonly Stored[], liveCount?: Stored): void;
  /** The lists for indices that an earlier stage wrote. */
  lists(indices: Stored, targets: number): Lists;
  /** A stage of `count` elements whose one output is 0 if all is well. `out` becomes the sum of its atomic additions. */
  sumAtomically(stage: Compiled, count: number, out: Stored, liveCount?: Stored): void;
}

export interface Scheduler {
  /** Has a back end compute each node into its output. */
  run(backend: Backend, nodes: readonly Node[], outs: readonly Stored[]): void;
  /** The kernels of a job. Each of `outs` is a batch or a scatter. */
  kernels(nodes: readonly Node[], outs: readonly Node[], method: Method, scratch: Scratch, liveCount?: View): Kernel[];
}
