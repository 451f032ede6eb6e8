// The small nodes that the stages of a plan are written in.
import { plainElement, type Format } from '../data/elements.js';
import { ENTRIES, findLayout, PLAIN_LAYOUTS, type Shape } from '../data/layouts.js';
import { complex } from '../elements/complex.js';
import type { Held } from '../expression/across.js';
import { entrywise } from '../expression/entrywise.js';
import { kindOf, leaf, node, toNode, type Node } from '../expression/node.js';
import { range } from '../integers.js';
import { below, both, when } from '../program/algebra.js';
import { invalidOf } from '../program/loop.js';
import type { Atom, NumberKind, Term } from '../program/program.js';

/** The format that holds any such value with nothing lost, and no more. */
export const formatFor = (shape: Shape, kind: NumberKind = 'f32'): Format => ({
  layout: findLayout(shape === 'transform' ? 'affine-rows' : PLAIN_LAYOUTS[shape]),
  element: kind === 'complex' ? (complex as Format['element']) : plainElement(kind),
});

export const INDICES: Format = /* @__PURE__ */ formatFor('scalar', 'u32');

export const readingAt =
  (held: Held): Node['lower'] =>
  ([[at]], { read }) =>
    held.count ? read(held, at) : zeros(held.layout.shape);

/** Any element of something that is held. The index must be in range, or the result unused. */
export const elementOf = (held: Held, index: Node): Node =>
  node('gather', held.layout.shape, [index], readingAt(held), { kind: held.element.kind, operandWords: ['u32'] });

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
    ([x, y, yes, no], { builder }) => when(builder.bind(below(x, y), 'u32'), yes, no),
    {
      kind: kindOf(sides),
      operandWords: ['u32', 'u32'],
      present: ([ofIndex, , yes, no], [[x], [y]]) =>
        both(ofIndex, ['or', both(below(x, y), yes), both(['not', below(x, y)], no)]),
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
        entry === 0 && operand.shape === 'matrix' ? 0 : when(present[0], entry, invalidOf(word)),
      ),
    { present: () => 1 },
  );

/** An expression of constants, given a type. */
export const typed = (operand: Node, kind: NumberKind): Node =>
  operand.kind === kind ? operand : node(operand.name, operand.shape, [operand], ([entries]) => entries, { kind });

export const filled = (shape: Shape, kind: NumberKind | undefined, value: number): Node =>
  node('A number', shape, [], () => zeros(shape).fill(value), { kind });
