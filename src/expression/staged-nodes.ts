// The nodes that are computed by stages of their own. Each keeps its operands, so that it can be differentiated.
import { range } from '../integers.js';
import type { ReducerName } from '../ir/reducers.js';
import { over } from './build.js';
import type { GatherGradientNode, Node, ReduceNode, ScatterAddNode, StoreNode, TableNode } from './node.js';

/** Its result is one that every element of the stage before adds to. */
export const isReduction = (node: Node): node is ReduceNode | ScatterAddNode | GatherGradientNode =>
  node.tag === 'reduce' || node.tag === 'scatterAdd' || node.tag === 'gatherGradient';

export type Segments = Pick<ReduceNode, 'elements' | 'length' | 'count'>;

export const oneSegment = (elements: number): Segments => ({ elements, length: elements, count: 1 });

export const reduceNode = (
  name: string,
  reducer: ReducerName,
  yields: ReduceNode['yields'],
  terms: Node,
  { elements, length, count }: Segments,
): ReduceNode => ({
  tag: 'reduce',
  name,
  shape: terms.shape,
  ...over([terms]),
  type: yields === 'index' ? 'u32' : terms.type,
  reducer,
  yields,
  elements,
  length,
  count,
});

export type IndexedTerms = readonly [terms: Node, indices: Node];

export function scatterAddNode(pairs: readonly IndexedTerms[], elements: number, count: number): ScatterAddNode {
  const [[{ shape, type }]] = pairs;
  return { tag: 'scatterAdd', name: 'sum', shape, ...over(pairs.flat()), type, elements, count };
}

export const pairsOf = ({ operands }: ScatterAddNode): IndexedTerms[] =>
  range(operands.length / 2).map((k) => [operands[2 * k], operands[2 * k + 1]]);

export const storeNode = (value: Node, count: number): StoreNode => ({
  tag: 'store',
  name: 'gather',
  shape: value.shape,
  ...over([value]),
  elements: count,
  count,
});

export const tableNode = (values: Uint32Array): TableNode => ({
  tag: 'table',
  name: 'An array of indices',
  shape: 'scalar',
  operands: [],
  type: 'u32',
  values,
  elements: values.length,
  count: values.length,
});
