// A shared value is computed by stages of its own, and read by later ones. Its node keeps its operands, so that it can
// be differentiated, but it cannot be lowered: the planner first puts a read of memory in its place.
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { node, scalarTypeOf, type Node } from './node.js';
import { synthesized } from '../graph.js';
import type { NumberType } from '../paper/program.js';
import { ELEMENT_INDEX } from './indexing.js';
import { isInLoop } from './loops.js';
import type { Extreme, Search } from '../functions/reduce-range.js';

export type Reduction = 'sum' | Extreme | Search;

/** `elements` is how many its operands have. */
export type Work =
  /** The operand, combined over each run of `length`. */
  | { readonly way: 'runs'; readonly word: Reduction; readonly elements: number; readonly length: number }
  /** The operands are pairs of a term and the index of its target. */
  | { readonly way: 'indices'; readonly elements: number }
  /** The operand is a scalar, and this is its gradient by what the taps with this mark gather from. */
  | { readonly way: 'taps'; readonly elements: number; readonly mark: object }
  /** The operand as it is, so that it can be gathered from. */
  | { readonly way: 'copy'; readonly elements: number }
  /** Indices from the CPU. */
  | { readonly way: 'table'; readonly values: Uint32Array };

export interface Shared extends Node {
  readonly count: number;
  readonly work: Work;
}

export const isShared = (value: Node): value is Shared => 'work' in value;

export const isSum = (own: Node): own is Shared => isShared(own) && own.work.way !== 'copy' && own.work.way !== 'table';

export function shared(
  name: string,
  shape: Shape,
  kind: NumberType | undefined,
  count: number,
  operands: readonly Node[],
  work: Work,
): Shared {
  const lower = (): never =>
    fail(
      'type',
      `${name} reaches across the batch, and a function has only its own inputs. Compute it in a job, and make the result an input.`,
    );
  const operandTypes = operands.map((operand) => operand.kind && scalarTypeOf(operand.kind));
  return { ...node(name, shape, operands, lower, { kind, operandTypes: operandTypes }), count, work, sealed: true };
}

/** The count that values of these counts have together. One element applies to all, and Infinity fits any count. */
export function commonOf(counts: readonly (number | undefined)[]): number | undefined {
  const [first, other] = new Set(counts.filter((count) => count !== undefined && count !== 1 && count !== Infinity));
  if (other !== undefined) {
    fail(
      'length',
      `One operand has ${first} elements and another has ${other}. Use equal counts, one element for the whole batch, or gather.`,
    );
  }
  return first ?? [Infinity, 1].find((count) => counts.includes(count));
}

/** What an element reads in step: a gather's source is not among it, nor what a shared value is made from. */
export const inStepWith = (own: Node): readonly Node[] => (isShared(own) ? [] : own.operands);

/** How many elements an expression has. It is nothing for constants, and Infinity if only `elementIndex` varies. */
export const countOf = /* @__PURE__ */ synthesized<Node, number | undefined>(inStepWith, (own, counts) => {
  if (isShared(own)) return own.count;
  return own.lower === ELEMENT_INDEX.lower ? Infinity : (own.view?.count ?? commonOf(counts));
});

/** The count of expressions that must have one of their own. */
export function requireCount(what: string, nodes: readonly Node[]): number {
  if (nodes.some(isInLoop)) {
    fail(
      'shape',
      `${what} is made from a loop's counter or state, which no gather and no sum across the batch can reach: a loop runs within one element. Prepare one turn as a job, and encode it many times.`,
    );
  }
  const count = commonOf(nodes.map(countOf));
  if (count !== undefined && count !== Infinity) return count;
  return fail(
    'type',
    `${what} is made from no batch, so it has no count. Build it from a batch, in a job or over arrays. A generated function can only loop over a range, as in sum(n, (k) => …).`,
  );
}

/** All that a node is made from. */
export const sourcesOf = ({ operands, gathers }: Node): readonly Node[] =>
  gathers ? [...operands, gathers] : operands;

export const sumOver = (terms: Node, elements: number): Shared =>
  shared('sum', terms.shape, terms.kind, 1, [terms], { way: 'runs', word: 'sum', elements, length: elements });

export const sumByIndex = (
  pairs: readonly (readonly [terms: Node, indices: Node])[],
  elements: number,
  count: number,
): Shared => shared('sum', pairs[0][0].shape, pairs[0][0].kind, count, pairs.flat(), { way: 'indices', elements });

export const copied = (value: Node, count: number): Shared =>
  shared('gather', value.shape, value.kind, count, [value], { way: 'copy', elements: count });

/** The terms and the indices of a sum by index. */
export const pairsOf = ({ operands }: Node): [terms: Node, indices: Node][] =>
  operands.flatMap((terms, k): [Node, Node][] => (k % 2 ? [] : [[terms, operands[k + 1]]]));
