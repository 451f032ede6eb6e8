// The small nodes that the stages of a plan are written in.
import { plainElement, type Format } from '../data/elements.js';
import { ENTRIES, findLayout, PLAIN_LAYOUTS, type Shape } from '../data/layouts.js';
import { complex } from '../elements/complex.js';
import type { Stored } from './scheduler.js';
import { entrywise } from './entrywise.js';
import { commonTypeOf, leaf, node, toNode, type Node } from './node.js';
import { range } from '../integers.js';
import { lessThan, and, ifElse } from '../math/algebra.js';
import { invalidOf } from '../ir/loops.js';
import type { Atom, NumberType, Term } from '../paper/program.js';

/** The format that holds any such value with nothing lost, and no more. */
export const formatFor = (shape: Shape, kind: NumberType = 'f32'): Format => ({
  layout: findLayout(shape === 'transform' ? 'affine-rows' : PLAIN_LAYOUTS[shape]),
  element: kind === 'complex' ? (complex as Format['element']) : plainElement(kind),
});

export const INDICES: Format = /* @__PURE__ */ formatFor('scalar', 'u32');

export const readingAt =
  (held: Stored): Node['lower'] =>
  ([[at]], { read }) =>
    held.count ? read(held, at) : zeros(held.layout.shape);

/** Any element of something that is held. The index must be in range, or the result unused. */
export const elementOf = (held: Stored, index: Node): Node =>
  node('gather', held.layout.shape, [index], readingAt(held), { kind: held.element.numberType, operandTypes: ['u32'] });

export const zeros = (shape: Shape): Term[] => range(ENTRIES[shape]).fill(0);

/** A number that is not compiled in, so that other counts can use the same shader. */
export const setting = (value: number): Node =>
  leaf({ layout: findLayout('scalar'), live: false, values: () => [value] });

export const ELEMENT_INDEX: Node = /* @__PURE__ */ node('elementIndex', 'scalar', [], (_, { read }) => read('index'), {
  kind: 'u32',
});

/** Arithmetic on indices. */
export const indexing = (operands: readonly Node[], term: (...values: Atom[]) => Term): Node =>
  entrywise('An index', operands, (values) => term(...values), { kind: 'u32' });

/** `inside` where index < end, and otherwise `outside`, which may be a number for every entry. */
export function ifBelow(index: Node, end: Node, inside: Node, outside: Node | number): Node {
  const sides = [inside, toNode('outside', outside)];
  return entrywise(
    'select',
    [index, end, ...sides],
    ([x, y, yes, no], { builder }) => ifElse(builder.bind(lessThan(x, y), 'u32'), yes, no),
    {
      kind: commonTypeOf(sides),
      operandTypes: ['u32', 'u32'],
      present: ([ofIndex, , yes, no], [[x], [y]]) =>
        and(ofIndex, ['or', and(lessThan(x, y), yes), and(['not', lessThan(x, y)], no)]),
    },
  );
}

/** It always has a value, which is invalid where the operand has none. A matrix keeps its known zeros. */
export const valid = (operand: Node): Node =>
  node(
    operand.name,
    operand.shape,
    [operand],
    ([entries], { present, word }) =>
      entries.map((entry) =>
        entry === 0 && operand.shape === 'matrix' ? 0 : ifElse(present[0], entry, invalidOf(word)),
      ),
    { present: () => 1 },
  );

/** An expression of constants, given a type. */
export const typed = (operand: Node, kind: NumberType): Node =>
  operand.kind === kind ? operand : node(operand.name, operand.shape, [operand], ([entries]) => entries, { kind });

export const filled = (shape: Shape, kind: NumberType | undefined, value: number): Node =>
  node('A number', shape, [], () => zeros(shape).fill(value), { kind });
