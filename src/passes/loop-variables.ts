// For the pass `nestLoops`: the state that a reduction or a fold keeps from one iteration to the next.
import type { Term, Value } from '../ir/instructions.js';
import { isInstruction } from '../ir/operands.js';
import { firstKey, REDUCERS } from '../ir/reducers.js';
import { conditionIfElse, ifElse, lessThan, or, typeOf } from '../ir/terms.js';
import { NO_INDEX, type ValueType } from '../ir/types.js';
import type { LoopEnd } from './loop-scopes.js';

/** A block of the nested program, as a variable sees it. */
export interface Scope {
  /** What stands there for a value of the flat program, or for the key of a variable. */
  valueOf(key: Value | string): Value;
  boundsOf(counter: Value): Value[];
}

/** A variable of a loop's state. Its body knows it by its key. */
export interface Variable {
  readonly key: Value | string;
  readonly type: ValueType;
  initial(around: Scope): Term;
  next(body: Scope): Term;
  /** The result, given the variable's last value. Default: that value. */
  finish?(last: Value): Term;
}

/** The variables that ending a loop takes. The result of a reduction is the last, and those of a fold are all. */
export function variablesOf(end: LoopEnd): Variable[] {
  if (end.tag === 'fold') {
    return end.states.map((state, k) => ({
      key: state,
      type: typeOf(state)!,
      initial: (around) => around.valueOf(end.initial[k]),
      next: (body) => body.valueOf(end.next[k]),
    }));
  }
  const { reducer, value, valueType: type, counter } = end;
  const { identity, combine, orderOf } = REDUCERS[reducer];
  const key = `${reducer} ${type} ${isInstruction(value) ? `%${value.id}` : value}`;
  if (!orderOf) {
    const next = (body: Scope): Term => combine(body.valueOf(key), body.valueOf(value), type);
    return [{ key, type, initial: () => identity(type), next }];
  }
  // An extreme carries the place of its best term in the order, and makes a value of that at the end.
  const order = orderOf(type);
  const candidate = (body: Scope): Term => order.toKey(body.valueOf(value));
  const result: Variable = {
    key,
    type: order.keyType,
    initial: () => order.last,
    next: (body) => firstKey(order, body.valueOf(key), candidate(body)),
    finish: order.fromKey,
  };
  if (end.yields === 'value') return [result];
  const isBetter = (body: Scope): Term => order.precedes(candidate(body), body.valueOf(key));
  if (end.yields === 'payload') {
    // The first term is chosen even if it equals the identity.
    const isFirst: Variable = { key: 'is first', type: 'bool', initial: () => true, next: () => false };
    const choose = end.type === 'bool' ? conditionIfElse : ifElse;
    const payload: Variable = {
      key: end,
      type: end.type!,
      initial: () => (end.type === 'bool' ? false : 0),
      next: (body) =>
        choose(or(body.valueOf(isFirst.key), isBetter(body)), body.valueOf(end.payload!), body.valueOf(end)),
    };
    return [result, isFirst, payload];
  }
  const index: Variable = {
    key: end,
    type: 'u32',
    initial(around) {
      const [from, to] = around.boundsOf(counter);
      return ifElse(lessThan(from, to), from, NO_INDEX);
    },
    next: (body) => ifElse(isBetter(body), body.valueOf(counter), body.valueOf(end)),
  };
  return [result, index];
}
