// A loop with a state, as nodes.
import { ENTRIES, type Shape } from '../data/layouts.js';
import { pack } from '../data/packing.js';
import { fail } from '../errors.js';
import { range } from '../integers.js';
import type { Term, Value } from '../ir/instructions.js';
import { splitByIteration } from '../ir/loops.js';
import { and, complexOf, partsOf, resultOf } from '../ir/terms.js';
import { scalarTypeOf, type NumberType } from '../ir/types.js';
import { operation } from './build.js';
import { worstOf } from './flags.js';
import { buildBody, OpenLoop } from './loops.js';
import type { Lower, Lowering, Node, OperationNode, Signature } from './node.js';
import type { Scheduler } from './scheduler.js';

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
  return operation('fold', slot.shape, [operand], lower, { type: slot.type, operandTypes: ['u32'], gives: 'real' });
}

const FLAG_NAMES = ['present', 'valid'] as const;

/** A flag that depends on the state cannot be reduced apart from it. So the fold carries it, as one more state. */
function closeFold(loop: OpenLoop, slots: readonly Slot[], initial: readonly Node[], next: readonly Node[]): Node[] {
  const types = slots.map(({ type }) => scalarTypeOf(type));
  const numbers = slots.reduce((total, { length }) => total + length, 0);
  const flagsInBody = (counter: Value, { builder, flags }: Lowering): [decided: Value, perIteration: Value[]][] =>
    FLAG_NAMES.map((name) => splitByIteration(builder, counter, worstOf(builder, flags.slice(1 + slots.length))[name]));

  const lower: Lower = ([[counter], ...values], lowering) => {
    const realsFrom = (start: number): Value[] =>
      slots.flatMap((slot, k) =>
        toReals(slot, values[start + k]).map((term) => lowering.builder.build(term, types[k])),
      );
    const carried = flagsInBody(counter, lowering)
      .map(([, perIteration]) => perIteration)
      .filter(({ length }) => length);
    const flags = carried.map((_, k): Term => ({ tag: 'state', type: 'bool', counter, slot: numbers + k }));
    return [
      {
        tag: 'fold',
        counter,
        states: [...slots.flatMap((slot) => statesOf(counter, slot)), ...flags],
        initial: [...realsFrom(0), ...flags.map(() => true)],
        next: [
          ...realsFrom(slots.length),
          ...flags.map((flag, k) => carried[k].reduce((all, part) => lowering.builder.build(and(all, part)), flag)),
        ],
      },
    ];
  };
  const flags: Signature['flags'] = ([[counter]], lowering, [fold]) => {
    let position = numbers;
    const [present, valid] = flagsInBody(counter, lowering).map(([decided, { length }]) =>
      and(decided, !length || resultOf(fold, position++, 'bool')),
    );
    return worstOf(lowering.builder, [...lowering.flags.slice(0, 1 + slots.length), { present, valid }]);
  };
  const whole = loop.close([...initial, ...next], { shape: 'scalar', type: 'u32', lower, signature: { flags } }, [
    ...types,
    ...types,
  ]);
  return slots.map((slot, n) =>
    stateNode(slot, whole, (fold) => range(slot.length).map((k) => resultOf(fold, slot.first + k, types[n]))),
  );
}

/**
 * Set while a body is called only to learn its types. A fold within it then skips the call that would build its own body
 * for good, and says so here. Otherwise the calls would double with each level of nesting.
 */
let trial: { isRough: boolean } | undefined;

/** The last state of a loop over a list of values. */
export function foldNodes(
  bounds: unknown,
  initial: readonly Node[],
  body: (state: Node[], k: Node) => Node[],
  scheduler?: Scheduler,
): Node[] {
  const loop = new OpenLoop('fold', bounds, body, scheduler);
  const slotsFor = (types: readonly (NumberType | undefined)[]): Slot[] =>
    slotsOf(
      initial,
      types.map((type) => type ?? 'f32'),
    );
  const around = trial;
  // A state that starts as a constant takes its type from what the body makes of it, and is f32 if that is silent.
  let types = initial.map(({ type }) => type);
  for (let mayGuess = true; ;) {
    const state = slotsFor(types).map((slot, k) => ({
      ...stateNode(slot, loop.counter, (counter) => statesOf(counter, slot)),
      type: types[k],
    }));
    const attempt = mayGuess && types.includes(undefined) ? { isRough: false } : undefined;
    let next: Node[];
    try {
      trial = attempt ?? around;
      next = buildBody(() => body(state, loop.counter));
    } finally {
      trial = around;
    }
    const found = types.map((type, k) => (next[k].type === 'complex' ? 'complex' : (type ?? next[k].type)));
    // A state with no type is computed as an f32, so the body need not be built again for that.
    const hasChanged = found.some((type, k) => (type ?? 'f32') !== (types[k] ?? 'f32'));
    const isSettled = !found.includes(undefined) || found.every((type, k) => type === types[k]);
    const isRough = hasChanged || attempt?.isRough;
    if (isSettled && (!isRough || around)) {
      if (isRough) around!.isRough = true;
      return closeFold(loop, slotsFor(found), initial, next);
    }
    [types, mayGuess] = [isSettled ? found.map((type) => type ?? 'f32') : found, !isSettled];
  }
}
