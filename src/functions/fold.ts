// A loop with a state of the user's own.
import { checkNoOptions } from '../check.js';
import { ENTRIES, type Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { isRecord, node, toNode, scalarTypeOf, type Expression, type Node, type Operand } from '../expression/node.js';
import type { OwnNumbers } from '../expression/numbers.js';
import { range as upTo } from '../integers.js';
import type { Atom, NumberType, Term } from '../paper/program.js';
import { partsOf } from '../ir/composite.js';
import { OpenLoop, type Counter, type Range } from '../expression/loops.js';

/** Where each value lies among the real numbers of the state. */
interface Slot {
  readonly shape: Shape;
  readonly kind: NumberType;
  readonly first: number;
  readonly length: number;
}

function slotsOf(values: readonly Node[], kinds: readonly NumberType[]): Slot[] {
  let first = 0;
  return values.map(({ shape }, k) => {
    const length = ENTRIES[shape] * (kinds[k] === 'complex' ? 2 : 1);
    return { shape, kind: kinds[k], length, first: (first += length) - length };
  });
}

const toReals = ({ kind }: Slot, entries: readonly Atom[]): readonly Term[] =>
  kind === 'complex'
    ? entries.flatMap((entry): Term[] => [
        ['re', entry],
        ['im', entry],
      ])
    : entries;

const toEntries = ({ kind, shape }: Slot, reals: readonly Term[]): readonly Term[] =>
  kind === 'complex' ? upTo(ENTRIES[shape]).map((k) => ['pair', reals[2 * k], reals[2 * k + 1]]) : reals;

const statesOf = (turn: Atom, { first, length }: Slot): Term[] => upTo(length).map((k) => ['state', turn, first + k]);

/** Its type is that of its state, whatever it is used in. */
const partOfState = (slot: Slot, operand: Node, reals: (entries: Atom[]) => readonly Term[]): Node =>
  node(
    'fold',
    slot.shape,
    [operand],
    ([entries], { word }) =>
      word === scalarTypeOf(slot.kind)
        ? toEntries(slot, reals(entries))
        : fail(
            'type',
            `A state of fold is ${slot.kind} and is used as ${word}. Start it as ${word}(x), or convert it.`,
          ),
    { kind: slot.kind, operandTypes: ['u32'] },
  );

/** The last state of a loop over a list of values. */
export function foldNodes(range: unknown, firsts: readonly Node[], body: (state: Node[], k: Node) => Node[]): Node[] {
  const loop = new OpenLoop('fold', range, body);
  // A state that starts as a constant takes its type from what the body makes of it, and is f32 if that is silent.
  let kinds = firsts.map(({ kind }) => kind);
  for (;;) {
    const slots = slotsOf(
      firsts,
      kinds.map((kind) => kind ?? 'f32'),
    );
    const state = slots.map((slot, k) => ({
      ...partOfState(slot, loop.counter, ([turn]) => statesOf(turn, slot)),
      kind: kinds[k],
    }));
    const nexts = body(state, loop.counter);
    const found = kinds.map((kind, k) => (nexts[k].kind === 'complex' ? 'complex' : (kind ?? nexts[k].kind)));
    const settled = found.every((kind, k) => kind === kinds[k]);
    if (!settled || kinds.includes(undefined)) {
      kinds = settled ? kinds.map((kind) => kind ?? 'f32') : found;
      continue;
    }
    const words = slots.map(({ kind }) => scalarTypeOf(kind));
    const lower: Node['lower'] = ([[turn], ...values], { builder }) => {
      const triples = slots.flatMap((slot, k) => {
        const [first, next] = [values[k], values[slots.length + k]].map((entries) => toReals(slot, entries));
        return statesOf(turn, slot).flatMap((own, n) =>
          [own, first[n], next[n]].map((term) => builder.bind(term, words[k])),
        );
      });
      // As floats, the constants of any type stay as they are.
      return [builder.bind(['fold', turn, ...triples], 'f32')];
    };
    const whole = loop.close([...firsts, ...nexts], {
      shape: 'scalar',
      kind: undefined,
      operandTypes: [...words, ...words],
      lower,
    });
    return slots.map((slot) =>
      partOfState(slot, whole, ([step]) => partsOf(step, slot.first + slot.length).slice(slot.first)),
    );
  }
}

type Value = Expression | number;
type ShapeIn<X> = X extends Expression<infer S> ? S : 'scalar';

type Carried<X> = X extends Value
  ? Expression<ShapeIn<X>, OwnNumbers<X>>
  : { -readonly [Name in keyof X]: Carried<X[Name]> };
/** A tuple may come back as an array, since `map` gives one. */
type Next<X> = X extends Value
  ? Operand<ShapeIn<X>, OwnNumbers<X>>
  : { readonly [Name in keyof X]: Next<X[Name]> } | (X extends readonly (infer Each)[] ? readonly Next<Each>[] : never);

/**
 * The state after `body` has been applied to it at each turn of a range. The state is an expression, or a record or an array of them.
 * @example
 * fold(10, { x, v }, ({ x, v }) => ({ x: add(x, mul(dt, v)), v: sub(v, mul(dt, x)) }));
 */
export function fold<const X extends Value | readonly Value[] | { readonly [name: string]: Value }>(
  range: Range,
  initial: X,
  body: (state: Carried<X>, k: Counter) => Next<NoInfer<X>>,
): Carried<X> {
  checkNoOptions('fold', arguments[3]);
  const namesOf = (state: unknown): string[] | undefined =>
    isRecord(state) || Array.isArray(state) ? Object.keys(state) : undefined;
  const names = namesOf(initial);
  if (names?.length === 0) fail('type', 'The state of fold is empty. Give it a value.');
  if (typeof body !== 'function')
    fail('type', `The body of fold is ${typeof body}. Pass a function of the state and the counter.`);
  const pack = (values: Node[]): never =>
    (Array.isArray(initial)
      ? [...values]
      : names
        ? Object.fromEntries(names.map((name, k) => [name, values[k]]))
        : values[0]) as never;
  const unpack = (what: string, state: unknown, like?: readonly Node[]): Node[] => {
    const found = namesOf(state) ?? [];
    if (names && (found.length !== names.length || names.some((name) => !found.includes(name)))) {
      fail('shape', `${what} has { ${found.join(', ')} }. Give all of { ${names.join(', ')} }, and no more.`);
    }
    const values = names?.map((name) => (state as Record<string, unknown>)[name]) ?? [state];
    return values.map((value, k) => toNode(names ? `${what}, in ${names[k]},` : what, value, like && [like[k].shape]));
  };
  const firsts = unpack('The first state of fold', initial);
  return pack(
    foldNodes(range, firsts, (state, k) => unpack('The next state of fold', body(pack(state), k as Counter), firsts)),
  );
}
