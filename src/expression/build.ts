// The functions that make the simplest nodes.
import { findLayout, type Shape } from '../data/layouts.js';
import type { Stored } from '../data/stored.js';
import { commonType, scalarTypeOf, type NumberType } from '../ir/types.js';
import type {
  ConstantNode,
  IndexNode,
  LoadNode,
  Lower,
  Node,
  OperationNode,
  Signature,
  StopGradientNode,
  UniformNode,
  UniformSource,
} from './node.js';

export const FLOATS: readonly NumberType[] = ['f32', 'complex'];
export const REALS: readonly NumberType[] = ['f32'];
export const ORDERED: readonly NumberType[] = ['f32', 'i32', 'u32'];

/** Real operands may join complex ones. Any other mixture throws when it is lowered. */
export const commonTypeOf = (nodes: readonly Node[]): NumberType | undefined =>
  commonType(nodes.map(({ type }) => type));

/** The type of a function that gives magnitudes, which are real. */
export const realTypeOf = ({ type }: Node): NumberType | undefined => type && scalarTypeOf(type);

/** The fields of a node that follow from its operands. */
export const over = (operands: readonly Node[]): Pick<Node, 'operands' | 'type' | 'scheduler'> => ({
  operands,
  type: commonTypeOf(operands),
  scheduler: operands.find(({ scheduler }) => scheduler)?.scheduler,
});

export interface OperationOptions extends Signature {
  /** The type of the result, if it is not that of the operands. */
  readonly type?: NumberType;
}

/** The node of a function. */
export function operation<S extends Shape>(
  name: string,
  shape: S,
  operands: readonly Node[],
  lower: Lower,
  options: OperationOptions = {},
): OperationNode<S> {
  const type = 'type' in options ? options.type : commonTypeOf(operands);
  return { tag: 'operation', name, shape, ...over(operands), type, lower, signature: options };
}

export const constantNode = (value: number): ConstantNode => ({
  tag: 'constant',
  name: 'A number',
  shape: 'scalar',
  operands: [],
  value,
});

export const uniformNode = (source: UniformSource): UniformNode => ({
  tag: 'uniform',
  name: 'A parameter',
  shape: source.layout.shape,
  operands: [],
  source,
});

/** A number that is not compiled in, so that other values can use the same shader. */
export const uniformNumber = (value: number): Node =>
  uniformNode({ layout: findLayout('scalar'), mutable: false, values: () => [value] });

export const loadNode = (source: Stored): LoadNode => ({
  tag: 'load',
  name: 'A batch',
  shape: source.layout.shape,
  operands: [],
  type: source.element.numberType,
  source,
});

export const ELEMENT_INDEX: IndexNode = {
  tag: 'index',
  name: 'elementIndex',
  shape: 'scalar',
  operands: [],
  type: 'u32',
};

export const stopped = (operand: Node): StopGradientNode => ({
  tag: 'stopGradient',
  name: 'stopGradient',
  shape: operand.shape,
  ...over([operand]),
});
