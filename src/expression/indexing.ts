// The small nodes that gathers, gradients and the scheduler's stages are written in.
import { ENTRIES, type Shape } from '../data/layouts.js';
import type { Reach, Stored } from '../data/stored.js';
import { range } from '../integers.js';
import type { Term, Value } from '../ir/instructions.js';
import { ifElse, lessThan, minOf } from '../ir/terms.js';
import type { NumberType } from '../ir/types.js';
import { toNode } from './arguments.js';
import { commonTypeOf, ELEMENT_INDEX, loadNode, operation, over } from './build.js';
import { entrywise } from './entrywise.js';
import { flagsOfChoice } from './flags.js';
import type { GatherNode, Node } from './node.js';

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
      flags: ([[x], [y]], { flags: [ofIndex, , yes, no] }) => flagsOfChoice(ofIndex, lessThan(x, y), yes, no),
    },
  );
}

/** The least of a count and some live counts. */
export const leastOf = (count: Node, liveCounts: readonly Stored[]): Node =>
  liveCounts.reduce((least, live) => indexing([least, loadNode(live)], minOf), count);

/** `value` in the elements that are within these live counts, and `otherwise` in the rest. */
export const whereLive = (liveCounts: readonly Stored[], value: Node, otherwise: number): Node =>
  liveCounts.reduce((within, live) => ifBelow(ELEMENT_INDEX, loadNode(live), within, otherwise), value);

/** An expression of constants, given a type. */
export const typed = (operand: Node, type: NumberType): Node =>
  operand.type === type ? operand : operation(operand.name, operand.shape, [operand], ([entries]) => entries, { type });

export const filled = (shape: Shape, type: NumberType | undefined, value: number): Node =>
  operation('A number', shape, [], () => range(ENTRIES[shape]).fill(value), { type });
