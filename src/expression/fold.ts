// A loop with a state, as nodes.
import { ENTRIES, type Shape } from '../data/layouts.js';
import { pack } from '../data/packing.js';
import { fail } from '../errors.js';
import { range } from '../integers.js';
import type { Term, Value } from '../ir/instructions.js';
import { splitByIteration } from '../ir/loops.js';
import { and, complexOf, ifElse, isZero, partsOf, resultOf, sum } from '../ir/terms.js';
import { scalarTypeOf, type NumberType } from '../ir/types.js';
import { operation, ORDERED } from './build.js';
import { entrywise } from './entrywise.js';
import { worstOf } from './flags.js';
import { ifBelow, indexing, typed } from './indexing.js';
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

/**
 * A flag that depends on the state cannot be reduced apart from it. So the fold carries it, as one more state. If it
 * `isGuarded`, it ends once its last state is 0.
 */
function closeFold(
  loop: OpenLoop,
  slots: readonly Slot[],
  initial: readonly Node[],
  next: readonly Node[],
  isGuarded: boolean,
): Node[] {
  const types = slots.map(({ type }) => scalarTypeOf(type));
  const numbers = slots.reduce((total, { length }) => total + length, 0);
  const flagsInBody = (counter: Value, { builder, flags }: Lowering): [decided: Value, perIteration: Value[]][] =>
    FLAG_NAMES.map((name) => {
      const flag = worstOf(builder, flags.slice(1 + slots.length))[name];
      // The bounds do not tell which iterations a guarded loop takes.
      return isGuarded ? [true, flag === true ? [] : [flag]] : splitByIteration(builder, counter, flag);
    });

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
        guard: isGuarded ? numbers - 1 : undefined,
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

/**
 * The same for a fold that goes on only while a condition on its state is not 0. That condition is one more state, so the
 * body needs no branch. Where the range has no further iteration, it is 0 and has a value, whatever the user's would be.
 */
function closeGuardedFold(
  loop: OpenLoop,
  types: readonly NumberType[],
  initial: readonly Node[],
  next: readonly Node[],
  proceeds: (state: Node[]) => Node,
): Node[] {
  const [from, to] = loop.counter.operands;
  const before = (iteration: Node, state: readonly Node[]): Node => {
    const condition = buildBody(() => proceeds(state.map((value, k) => typed(value, types[k]))));
    const asInteger = entrywise(
      'while',
      [condition],
      ([value], { builder }) => ifElse(builder.build(isZero(value), scalarTypeOf(condition.type)), 0, 1),
      {
        type: 'u32',
        operandTypes: [scalarTypeOf(condition.type)],
        domain: ORDERED,
      },
    );
    return ifBelow(iteration, to, asInteger, 0);
  };
  const firsts = [...initial, before(from, initial)];
  const nexts = [
    ...next,
    before(
      indexing([loop.counter], (k) => sum(k, 1)),
      next,
    ),
  ];
  return closeFold(loop, slotsOf(firsts, [...types, 'u32']), firsts, nexts, true).slice(0, -1);
}

/** The last state of a loop over a list of values. */
export function foldNodes(
  bounds: unknown,
  initial: readonly Node[],
  body: (state: Node[], k: Node) => Node[],
  { scheduler, proceeds }: { scheduler?: Scheduler; proceeds?: (state: Node[]) => Node } = {},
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
      const slots = slotsFor(found);
      return proceeds
        ? closeGuardedFold(
            loop,
            slots.map(({ type }) => type),
            initial,
            next,
            proceeds,
          )
        : closeFold(loop, slots, initial, next, false);
    }
    [types, mayGuess] = [isSettled ? found.map((type) => type ?? 'f32') : found, !isSettled];
  }
}
