// Where the words that reach across elements meet the rest. They bring their own planner, so that other apps do not
// ship it. It cuts an expression into stages, and has a machine run each: a GPU's, or the CPU.
import type { Format } from '../data/elements.js';
import type { Node } from './node.js';

/** Elements in memory: a batch, an array, or what one stage leaves for the next. */
export interface Stored extends Format {
  readonly count: number;
}

/** Terms by target: those of target j are `order[k]`, for k from `firsts[j]` up to `ends[j]`. */
export interface Lists {
  readonly firsts: Stored;
  readonly ends: Stored;
  readonly order: Stored;
}

/** The elements that some elements of a stage read. */
export type Reach = (start: number, end: number) => readonly [first: number, end: number];

export interface Backend {
  /** The most bytes that a stage can gather from. */
  readonly capacity: number;
  /** Room for `count` elements of each format. */
  allocate(count: number, formats: readonly Format[]): Stored[];
  /** The numbers of what one `allocate` gave, as scalars in as few arrays as hold them. They are of one real type. */
  numbersOf(all: readonly Stored[]): Stored[];
  table(indices: Uint32Array): Stored;
  part(whole: Stored, first: number, count: number): Stored;
  /** The same elements, for a stage that keeps within `reach`. */
  window(whole: Stored, reach: Reach): Stored;
  /** One stage. `limit` is one u32: how many elements to compute. */
  compute(nodes: readonly Node[], outs: readonly Stored[], limit?: Stored): void;
  /** The lists for indices that an earlier stage wrote. */
  lists(indices: Stored, targets: number): Lists;
  /** Computes a u32 that is 0 if all is well, for `count` elements. `out` becomes the sum of its deposits. */
  deposit(effects: Node, count: number, out: Stored, limit?: Stored): void;
}

export interface Across {
  /** Whether an expression depends on `x` through other elements. */
  crosses(node: Node, x: Node): boolean;
  /** The gradient of a scalar that does, or nothing if it does not. */
  gradient(scalar: Node, x: Node): Node | undefined;
  /** How many elements an expression has, or nothing if it fits any count. */
  countOf(node: Node): number | undefined;
  /** The same, but invalid where it has no value. A new array has nothing else to leave there. */
  valid(node: Node): Node;
  run(machine: Backend, nodes: readonly Node[], outs: readonly Stored[]): void;
}
