// An expression is a graph of nodes. Each has a tag that says what it is, and one value of its shape for each element.
import type { ScalarType } from '../data/arrays.js';
import type { Layout, Shape } from '../data/layouts.js';
import type { Reach, Stored } from '../data/stored.js';
import type { View } from '../data/view.js';
import { Builder } from '../ir/builder.js';
import type { Term, Value } from '../ir/instructions.js';
import type { ReducerName } from '../ir/reducers.js';
import type { NumberType } from '../ir/types.js';
import type { Expression } from './expression.js';
import type { Flags } from './flags.js';
import type { Scheduler } from './scheduler.js';

interface NodeOf<Tag extends string, S extends Shape = Shape> extends Expression<S, never> {
  readonly tag: Tag;
  /** The function that made it, for error messages. */
  readonly name: string;
  readonly operands: readonly Node[];
  /** The numbers that its data has. One that is made of constants has none, and takes those of its use. */
  readonly type?: NumberType;
  /** Set if the graph needs the scheduler. It is the one hook: see scheduler.ts. */
  readonly scheduler?: Scheduler;
  /** For a copy that a rewrite made: the user's node, which it still is to a gradient. */
  readonly origin?: Node;
}

// Leaves.

export interface ConstantNode extends NodeOf<'constant'> {
  readonly value: number;
}

/** Numbers that are the same for every element, and are not compiled in. */
export interface UniformNode extends NodeOf<'uniform'> {
  readonly source: UniformSource;
}

/** The current element of a batch or an array. */
export interface LoadNode extends NodeOf<'load'> {
  readonly source: Stored;
  /** The batch that it is a part of. */
  readonly whole?: LoadNode;
}

/** The index of the current element. Without a count, it has that of what consumes it. */
export interface IndexNode extends NodeOf<'index'> {
  readonly count?: number;
}

// Within one element.

/** What a node may use while it is lowered. */
export interface Lowering {
  readonly builder: Builder;
  /** What the node is computed in. */
  readonly type: ScalarType;
  readonly roundoff: number;
  /** Those of each operand. */
  readonly flags: readonly Flags[];
}

/** From the entries of the operands to those of the node. A matrix goes row by row, and a known zero is the constant 0. */
export type Lower = (operands: Value[][], lowering: Lowering) => readonly Term[];

/** How a function treats its operands, where that is not the default. */
export interface Signature {
  /** The numbers for which it has a meaning. Default: all. */
  readonly domain?: readonly NumberType[];
  /** What each operand is computed in. Default: what the node is computed in. */
  readonly operandTypes?: readonly (ScalarType | undefined)[];
  /** It depends on the order of integers, and not just on their value modulo 2³². So a literal operand may not wrap. */
  readonly ordered?: boolean;
  /** What it makes of whole numbers that have no type. Default: whole numbers, and negative only from negative ones. */
  readonly gives?: 'signed' | 'quotient' | 'real';
  /** The flags of an element, given the entries of the operands and of the result. Default: the worst of the operands'. */
  flags?(operands: Value[][], lowering: Lowering, result: readonly Value[]): Flags<Term>;
  /** Every element is ok, whatever the operands. */
  readonly ignoresFlags?: boolean;
}

interface Computed {
  readonly lower: Lower;
  readonly signature: Signature;
}

/** A function of the current element of its operands. Nothing else knows it by name, so an app ships only those that it imports. */
export interface OperationNode<S extends Shape = Shape> extends NodeOf<'operation', S>, Computed {}

/** The counter of a loop. Its operands are the bounds. */
export interface CounterNode extends NodeOf<'counter'>, Computed {}

/** The end of a loop. Its first operand is the counter, and its height is above that of the loops in its body. */
export interface LoopNode extends NodeOf<'loop'>, Computed {
  readonly height: number;
}

/** Element `index` of `source`, which is no operand, since it is not read element by element. */
export interface GatherNode extends NodeOf<'gather'> {
  /** The index, and the count of the source. Without that, the index is known to be in range, or the result unused. */
  readonly operands: readonly Node[];
  readonly source: Node;
  /** Where the scheduler knows that a stage keeps to a window of the source. */
  readonly reach?: Reach;
}

// For gradients. All but the derivatives have the value of their operand.

/** An input of a formula, which is a variable of its own. */
export interface InputNode extends NodeOf<'input'> {
  readonly count?: number;
}

export type StopGradientNode = NodeOf<'stopGradient'>;

/** The gradient of a scalar that many elements add to. Its operand computes it, and its elements are those of `variable`. */
export interface GradientNode extends NodeOf<'gradient'> {
  readonly scalar: Node;
  readonly variable: Node;
}

/** A gradient in each element of a domain. It is zero for those that a live count leaves out. */
export interface LiveMaskNode extends NodeOf<'liveMask'> {
  readonly domain: Domain;
}

/** A value that is differentiated by. */
export interface MarkNode extends NodeOf<'mark'>, Computed {}

/** The derivatives of the first operand by the others, which are marks. It has as many entries as that takes. */
export interface DerivativesNode extends NodeOf<'derivatives'>, Computed {}

/** A gather in a loop, as a variable of the `gatherGradient` with this token. The operands are the gather and its index. */
export interface TappedGatherNode extends NodeOf<'tappedGather'>, Computed {
  readonly token: object;
}

// Across elements. A staged node is computed by stages of its own, and read by later ones.

/** The elements that a stage goes over. A reduction and the stages of its gradient have the same one. */
export interface Domain {
  readonly count: number;
  readonly liveCounts: readonly View[];
  /** What the user's reduction reads, from which it follows whether a job's `count` limits it. */
  readonly terms?: readonly Node[];
}

interface Staged {
  /** How many elements it has. Its operands have those of `domain`. */
  readonly count: number;
  readonly domain: Domain;
  /** Where an element may be invalid, or missing: a scalar node of the same count that is not 0 there. */
  readonly invalid?: StagedNode;
  readonly missing?: StagedNode;
}

/** A reducer, and whether it yields its result or the index of the element that gave that. */
export interface Reducing {
  readonly reducer: ReducerName;
  readonly yields: 'value' | 'index';
}

/** The reduction of each segment of `length` elements of the operand. */
export interface ReduceNode extends NodeOf<'reduce'>, Staged, Reducing {
  readonly length: number;
}

/** A scatter-add, or an extreme for each target. The operands are pairs of a term and the index of its target. */
export interface ReduceByIndexNode extends NodeOf<'reduceByIndex'>, Staged, Reducing {}

/**
 * A scatter-add whose terms are added atomically where they are computed. The operands are a term, the index of its
 * target, and the counter of the loop that both are in. With a `resolution`, each term is rounded to a multiple of that.
 */
export interface AtomicSumNode extends NodeOf<'atomicSum'>, Staged {
  readonly resolution?: number;
}

/**
 * The gradient of the operand by the source of the gathers in it that are tapped with `token`, or how often each entry of
 * that source is reached. An element whose loop is overrun cannot tell which elements it would have read, so one element
 * with no value makes all of it invalid.
 */
export interface GatherGradientNode extends NodeOf<'gatherGradient'>, Staged {
  readonly yields: 'gradient' | 'reached';
  readonly token: object;
}

/** One result of sorting the elements by the operand, which is the index of a cell. */
export interface BinNode extends NodeOf<'bin'>, Staged {
  readonly yields: 'order' | 'starts' | 'ends';
  readonly cells: number;
}

/** The operand in memory, so that it can be gathered from. */
export interface StoreNode extends NodeOf<'store'>, Staged {}

/** Indices from the CPU. */
export interface TableNode extends NodeOf<'table'>, Staged {
  readonly values: Uint32Array;
}

export type StagedNode =
  ReduceNode | ReduceByIndexNode | AtomicSumNode | GatherGradientNode | BinNode | StoreNode | TableNode;

/** An output that is written by index. It is no expression. */
export interface ScatterNode extends NodeOf<'scatter'> {
  readonly target: LoadNode;
  readonly indices: Node;
  /** The caller promises that no element writes what another reads or writes. */
  readonly isUnique: boolean;
}

export type Node =
  | ConstantNode
  | UniformNode
  | LoadNode
  | IndexNode
  | OperationNode
  | CounterNode
  | LoopNode
  | GatherNode
  | InputNode
  | StopGradientNode
  | GradientNode
  | LiveMaskNode
  | MarkNode
  | DerivativesNode
  | TappedGatherNode
  | StagedNode
  | ScatterNode;

export interface UniformSource {
  readonly layout: Layout;
  /** The values may change from one run to the next. */
  readonly mutable: boolean;
  values(): ArrayLike<number>;
}

export function isNode(value: unknown): value is Node {
  const { tag, operands } = Object(value);
  return typeof tag === 'string' && Array.isArray(operands);
}

const STAGED: readonly Node['tag'][] = [
  'reduce',
  'reduceByIndex',
  'atomicSum',
  'gatherGradient',
  'bin',
  'store',
  'table',
];

export const isStaged = (node: Node): node is StagedNode => STAGED.includes(node.tag);

/** Such a node has no `invalid`, since the stage that adds it up finds its flags too. */
export const isAtomic = (node: Node): node is AtomicSumNode | GatherGradientNode =>
  node.tag === 'atomicSum' || node.tag === 'gatherGradient';
