// The small nodes that gathers, gradients and the scheduler's stages are written in.
import { ENTRIES, type Shape } from '../data/layouts.js';
import type { Reach } from '../data/stored.js';
import { range } from '../integers.js';
import type { Term, Value } from '../ir/instructions.js';
import { and, ifElse, lessThan, not, or } from '../ir/terms.js';
import { invalidOf, type NumberType } from '../ir/types.js';
import { toNode } from './arguments.js';
import { commonTypeOf, operation, over } from './build.js';
import { entrywise } from './entrywise.js';
import type { GatherNode, IndexNode, Node } from './node.js';

export const ELEMENT_INDEX: IndexNode = {
  tag: 'index',
  name: 'elementIndex',
  shape: 'scalar',
  operands: [],
  type: 'u32',
};

/** Any element of a node that is in memory. The index must be in range, or the result unused. */
export const elementOf = (source: Node, index: Node, reach?: Reach): GatherNode => ({
  tag: 'gather',
  name: 'gather',
  shape: source.shape,
  ...over([index]),
  type: source.type,
  source,
  reach,
});

/** Arithmetic on indices. */
export const indexing = (operands: readonly Node[], term: (...values: Value[]) => Term): Node =>
  entrywise('An index', operands, (values) => term(...values), { type: 'u32' });

/** `inside` where index < end, and otherwise `outside`, which may be a number for every entry. */
export function ifBelow(index: Node, end: Node, inside: Node, outside: Node | number): Node {
  const sides = [inside, toNode('outside', outside)];
  return entrywise(
    'select',
    [index, end, ...sides],
    ([x, y, yes, no], { builder }) => ifElse(builder.build(lessThan(x, y), 'u32'), yes, no),
    {
      type: commonTypeOf(sides),
      operandTypes: ['u32', 'u32'],
      present: ([[x], [y]], { present: [ofIndex, , yes, no] }) =>
        and(ofIndex, or(and(lessThan(x, y), yes), and(not(lessThan(x, y)), no))),
    },
  );
}

/** It always has a value, which is invalid where the operand has none. A matrix keeps its known zeros. */
export const invalidWhereAbsent = (operand: Node): Node =>
  operation(
    operand.name,
    operand.shape,
    [operand],
    ([entries], { present, type }) =>
      entries.map((entry) =>
        entry === 0 && operand.shape === 'matrix' ? 0 : ifElse(present[0], entry, invalidOf(type)),
      ),
    { present: () => true },
  );

/** An expression of constants, given a type. */
export const typed = (operand: Node, type: NumberType): Node =>
  operand.type === type ? operand : operation(operand.name, operand.shape, [operand], ([entries]) => entries, { type });

export const filled = (shape: Shape, type: NumberType | undefined, value: number): Node =>
  operation('A number', shape, [], () => range(ENTRIES[shape]).fill(value), { type });
