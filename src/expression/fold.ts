// A loop with a state, as nodes.
import { ENTRIES, type Shape } from '../data/layouts.js';
import { pack } from '../data/packing.js';
import { fail } from '../errors.js';
import { range } from '../integers.js';
import type { Term, Value } from '../ir/instructions.js';
import { complexOf, partsOf, resultOf } from '../ir/terms.js';
import { scalarTypeOf, type NumberType } from '../ir/types.js';
import { operation } from './build.js';
import { OpenLoop } from './loops.js';
import type { Lower, Node, OperationNode } from './node.js';

/** Where each value lies among the real numbers of the state. A complex number takes two. */
interface Slot {
  readonly shape: Shape;
  readonly type: NumberType;
  readonly first: number;
  readonly length: number;
}

function slotsOf(values: readonly Node[], types: readonly NumberType[]): Slot[] {
  const lengths = values.map(({ shape }, k) => ENTRIES[shape] * (types[k] === 'complex' ? 2 : 1));
  const { offsets } = pack(lengths, 1);
  return values.map(({ shape }, k) => ({ shape, type: types[k], first: offsets[k], length: lengths[k] }));
}

const toReals = ({ type }: Slot, entries: readonly Value[]): readonly Term[] =>
  type === 'complex' ? entries.flatMap(partsOf) : entries;

const toEntries = ({ type, shape }: Slot, reals: readonly Term[]): readonly Term[] =>
  type === 'complex' ? range(ENTRIES[shape]).map((k) => complexOf(reals[2 * k], reals[2 * k + 1])) : reals;

const statesOf = (counter: Value, { type, first, length }: Slot): Term[] =>
  range(length).map((k) => ({ tag: 'state', type: scalarTypeOf(type), counter, slot: first + k }));

/** One value of the state, from the counter or from the fold. Its type is that of its slot, whatever it is used in. */
function stateNode(slot: Slot, operand: Node, reals: (instruction: Value) => readonly Term[]): OperationNode {
  const lower: Lower = ([[instruction]], { type }) =>
    type === scalarTypeOf(slot.type)
      ? toEntries(slot, reals(instruction))
      : fail('type', `A state of fold is ${slot.type} and is used as ${type}. Start it as ${type}(x), or convert it.`);
  return operation('fold', slot.shape, [operand], lower, { type: slot.type, operandTypes: ['u32'] });
}

function closeFold(loop: OpenLoop, slots: readonly Slot[], initial: readonly Node[], next: readonly Node[]): Node[] {
  const types = slots.map(({ type }) => scalarTypeOf(type));
  const lower: Lower = ([[counter], ...values], { builder }) => {
    const realsFrom = (start: number): Value[] =>
      slots.flatMap((slot, k) => toReals(slot, values[start + k]).map((term) => builder.build(term, types[k])));
    const states = slots.flatMap((slot) => statesOf(counter, slot));
    return [{ tag: 'fold', counter, states, initial: realsFrom(0), next: realsFrom(slots.length) }];
  };
  const whole = loop.close([...initial, ...next], { shape: 'scalar', type: undefined, lower }, [...types, ...types]);
  return slots.map((slot, n) =>
    stateNode(slot, whole, (fold) => range(slot.length).map((k) => resultOf(fold, slot.first + k, types[n]))),
  );
}

/** The last state of a loop over a list of values. */
export function foldNodes(bounds: unknown, initial: readonly Node[], body: (state: Node[], k: Node) => Node[]): Node[] {
  const loop = new OpenLoop('fold', bounds, body);
  // A state that starts as a constant takes its type from what the body makes of it, and is f32 if that is silent.
  let types = initial.map(({ type }) => type);
  for (;;) {
    const slots = slotsOf(
      initial,
      types.map((type) => type ?? 'f32'),
    );
    const state = slots.map((slot, k) => ({
      ...stateNode(slot, loop.counter, (counter) => statesOf(counter, slot)),
      type: types[k],
    }));
    const next = body(state, loop.counter);
    const found = types.map((type, k) => (next[k].type === 'complex' ? 'complex' : (type ?? next[k].type)));
    const isSettled = found.every((type, k) => type === types[k]);
    if (isSettled && !types.includes(undefined)) return closeFold(loop, slots, initial, next);
    types = isSettled ? types.map((type) => type ?? 'f32') : found;
  }
}
