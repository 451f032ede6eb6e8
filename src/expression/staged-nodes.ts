// The nodes that are computed by stages of their own. Each keeps its operands, so that it can be differentiated. Where a
// term may have no value, a second node beside it counts such terms in the same stages.
import { fail } from '../errors.js';
import { postOrder } from '../graph.js';
import { range } from '../integers.js';
import type { ReducerName } from '../ir/reducers.js';
import { over } from './build.js';
import { sourcesOf } from './graph.js';
import {
  isStaged,
  type Domain,
  type Node,
  type ReduceByIndexNode,
  type ReduceNode,
  type Reducing,
  type StagedNode,
  type StoreNode,
  type TableNode,
} from './node.js';
import { hasNoValue, indexOrNone, mayFail } from './validity.js';

/** Its result is one that every element of the stage before may change. */
export const isReduction = (node: Node): node is Exclude<StagedNode, StoreNode | TableNode> =>
  isStaged(node) && node.tag !== 'store' && node.tag !== 'table';

export type Segments = Pick<ReduceNode, 'domain' | 'length' | 'count'>;

export const oneSegment = (domain: Domain): Segments => ({ domain, length: domain.count, count: 1 });

export function reduceNode(
  name: string,
  reducer: ReducerName,
  yields: ReduceNode['yields'],
  terms: Node,
  segments: Segments,
): ReduceNode {
  const { domain, length, count } = segments;
  const type = yields === 'index' ? 'u32' : terms.type;
  const invalid = mayFail(terms) ? reduceNode(name, 'sum', 'value', hasNoValue(terms), segments) : undefined;
  return {
    tag: 'reduce',
    name,
    shape: terms.shape,
    ...over([terms]),
    type,
    reducer,
    yields,
    domain,
    length,
    count,
    invalid,
  };
}

export type IndexedTerms = readonly [terms: Node, indices: Node];

export function reduceByIndexNode(
  name: string,
  { reducer, yields }: Reducing,
  pairs: readonly IndexedTerms[],
  domain: Domain,
  count: number,
): ReduceByIndexNode {
  const [[{ shape, type: termType }]] = pairs;
  const type = yields === 'index' ? 'u32' : termType;
  const operands = pairs.flatMap(([terms, indices]) => [terms, indexOrNone(indices)]);
  const invalid = pairs.some(([terms]) => mayFail(terms))
    ? scatterAddNode(
        pairs.map(([terms, indices]) => [hasNoValue(terms), indices]),
        domain,
        count,
      )
    : undefined;
  return { tag: 'reduceByIndex', name, shape, ...over(operands), type, reducer, yields, domain, count, invalid };
}

export const scatterAddNode = (pairs: readonly IndexedTerms[], domain: Domain, count: number): ReduceByIndexNode =>
  reduceByIndexNode('sum', { reducer: 'sum', yields: 'value' }, pairs, domain, count);

export const pairsOf = ({ operands }: ReduceByIndexNode): IndexedTerms[] =>
  range(operands.length / 2).map((k) => [operands[2 * k], operands[2 * k + 1]]);

/** An element that is missing becomes invalid. */
export function storeNode(value: Node, domain: Domain): StoreNode {
  const invalid = mayFail(value) ? storeNode(hasNoValue(value), domain) : undefined;
  return { tag: 'store', name: 'gather', shape: value.shape, ...over([value]), domain, count: domain.count, invalid };
}

export const wholeDomain = (count: number): Domain => ({ count, liveCounts: [] });

export const tableNode = (values: Uint32Array): TableNode => ({
  tag: 'table',
  name: 'An array of indices',
  shape: 'scalar',
  operands: [],
  type: 'u32',
  values,
  domain: wholeDomain(values.length),
  count: values.length,
});

/** Each takes a few milliseconds to plan, and at least one dispatch. */
const MAX_STAGED_NODES = 10_000;

/** It throws if they are too many to compile. */
export function countStagedNodes(roots: readonly Node[]): number {
  const count = postOrder(roots, sourcesOf).filter(isStaged).length;
  if (count > MAX_STAGED_NODES) {
    fail(
      'limit',
      `The formula has ${count} sums and other values that reach across elements, and the limit is ${MAX_STAGED_NODES}. Prepare one round of it as a job, and run that many times.`,
    );
  }
  return count;
}
