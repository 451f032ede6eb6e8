// A loop with a state of the user's own.
import { checkOptions, show } from '../check.js';
import { fail } from '../errors.js';
import { isRecord, toNode } from '../expression/arguments.js';
import type { Expression, Operand } from '../expression/expression.js';
import { foldNodes } from '../expression/fold.js';
import type { CounterExpression, Range } from '../expression/loops.js';
import type { Node } from '../expression/node.js';
import type { OwnNumbers } from '../expression/numbers.js';
import { SCHEDULER } from '../schedule/scheduler.js';

type StateValue = Expression | number;
type ShapeIn<X> = X extends Expression<infer S> ? S : 'scalar';

type Carried<X> = X extends StateValue
  ? Expression<ShapeIn<X>, OwnNumbers<X>>
  : { -readonly [Name in keyof X]: Carried<X[Name]> };
/** A tuple may come back as an array, since `map` gives one. */
type Next<X> = X extends StateValue
  ? Operand<ShapeIn<X>, OwnNumbers<X>>
  : { readonly [Name in keyof X]: Next<X[Name]> } | (X extends readonly (infer Each)[] ? readonly Next<Each>[] : never);

/**
 * The state after `body` has been applied to it in each iteration of a range. The state is an expression, or a record or an array of them.
 * With `while`, it ends before the first iteration for whose state that condition is 0.
 * @param range A count, or `[from, to]`, which leaves `to` out. A bound may differ by element.
 * @param initial The state before the first iteration.
 * @param body Builds the next state from the current one and the counter `k`. It may be called more than once.
 * @param options `while` builds the condition for going on.
 * @returns The last state, in the form of `initial`.
 * @throws `shape` if the body changes the form of the state, and `limit` for more than 2²² iterations.
 * @example
 * fold(10, { x, v }, ({ x, v }) => ({ x: add(x, mul(dt, v)), v: sub(v, mul(dt, x)) }));
 * fold(100, x, newtonStep, { while: (x) => less(1e-6, abs(residual(x))) });
 */
export function fold<const X extends StateValue | readonly StateValue[] | { readonly [name: string]: StateValue }>(
  range: Range,
  initial: X,
  body: (state: Carried<X>, k: CounterExpression) => Next<NoInfer<X>>,
  options: { while?: (state: Carried<NoInfer<X>>) => Operand<'scalar'> } = {},
): Carried<X> {
  if (isRecord(options)) checkOptions(options, ['while']);
  const condition = options?.while;
  if (condition !== undefined && typeof condition !== 'function')
    fail('type', `while is ${show(condition)}. Pass a function of the state.`);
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
  const next = (state: Node[], k: Node): Node[] =>
    unpack('The next state of fold', body(pack(state), k as CounterExpression), firsts);
  const proceeds =
    condition && ((state: Node[]): Node => toNode('What while gives', condition(pack(state)), ['scalar']));
  return pack(foldNodes(range, firsts, next, { scheduler: SCHEDULER, proceeds }));
}
