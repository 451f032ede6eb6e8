// The arithmetic of i32 and u32, with the same operations as that of reals. NaN stands for an unknown integer.
import { stepped } from './bounded.js';
import { primalOf } from './reals.js';

function integers(wrap, lowest, highest, highestFloat) {
  const known =
    (f) =>
    (x, y = 0) =>
      Number.isNaN(x + y) ? NaN : wrap(f(x, y));
  const saturate = (x) => (Number.isNaN(x) ? 0 : wrap(Math.min(Math.max(Math.trunc(x), lowest), highestFloat)));
  return {
    lowest,
    highest,
    unknown: NaN,
    constant: known((x) => x),
    add: known((x, y) => x + y),
    sub: known((x, y) => x - y),
    mul: known(Math.imul),
    div: known((x, y) => (y === 0 ? x : Math.trunc(x / y))),
    remainder: known((x, y) => (y === 0 ? 0 : x % y)),
    abs: known(Math.abs),
    min: known(Math.min),
    max: known(Math.max),
    compare: (x, y) => (Number.isNaN(x + y) ? undefined : Math.sign(x - y)),
    either: () => NaN,
    isNan: () => false,
    /** What the functions i32 and u32 make of a float. */
    saturated: (real) => stepped(saturate, primalOf(real)) ?? NaN,
    /** What a value with no type becomes where it meets integers with no cast. */
    wrapped: (real) => stepped((x) => (Number.isFinite(x) ? wrap(Math.trunc(x)) : NaN), primalOf(real)) ?? NaN,
  };
}

export const INTEGERS = {
  i32: integers((x) => x | 0, -(2 ** 31), 2 ** 31 - 1, 2 ** 31 - 128),
  u32: integers((x) => x >>> 0, 0, 2 ** 32 - 1, 2 ** 32 - 256),
};
