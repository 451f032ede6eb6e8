// For writing jax-js value by value, where counting references by hand would hide the formula.
import { numpy as np } from '@jax-js/jax';

export type Value = np.Array | number;

export interface Arithmetic
  extends
    Record<'add' | 'sub' | 'mul' | 'div', (x: Value, y: Value) => np.Array>,
    Record<'exp' | 'sqrt', (x: Value) => np.Array> {
  dot(p: Value[], q: Value[]): np.Array;
  keep(x: np.Array): np.Array;
  release(): void;
}

/** Arithmetic that leaves its operands alive, and `release` for when the results have been taken. */
export function arithmetic(): Arithmetic {
  const made: np.Array[] = [];
  const keep = (x: np.Array): np.Array => (made.push(x), x);
  const wrap =
    (operate: (x: Value, y: Value) => np.Array) =>
    (...values: Value[]): np.Array =>
      keep(operate(...(values.map((x) => (typeof x === 'number' ? x : x.ref)) as [Value, Value])));
  const [add, sub, mul, div, exp, sqrt] = [np.add, np.subtract, np.multiply, np.trueDivide, np.exp, np.sqrt].map(wrap);
  const dot = (p: Value[], q: Value[]): np.Array => p.map((x, k) => mul(x, q[k])).reduce((x, y) => add(x, y));
  return { add, sub, mul, div, exp, sqrt, dot, keep, release: () => made.forEach((x) => x.dispose()) };
}
