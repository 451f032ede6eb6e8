// WGSL's own functions that only some words need. Each is entered among the primitives at its first use.
import { lessThan, isZero, divide, ifElse } from './algebra.js';
import { operation } from '../ir/operations.js';
import type { Term } from '../paper/program.js';

export const minOf = /* @__PURE__ */ operation('min', {
  wgsl: 'min($0, $1)',
  evaluate: (x, y) => Math.min(x, y),
  takesSecond: (x, y) => lessThan(y, x),
});

export const maxOf = /* @__PURE__ */ operation('max', {
  wgsl: 'max($0, $1)',
  evaluate: (x, y) => Math.max(x, y),
  takesSecond: (x, y) => lessThan(x, y),
});

export const exponentialOf = /* @__PURE__ */ operation('exp', {
  wgsl: 'exp($0)',
  evaluate: (x) => Math.exp(x),
  partials: (result) => [result],
});

/** For a positive or a complex operand. */
export const bareLogarithmOf = /* @__PURE__ */ operation('log', {
  wgsl: 'log($0)',
  evaluate: (x) => Math.log(x),
  partials: (_, x) => [divide(1, x)],
});

/** WGSL's own is defined only above zero, and some adapters give an ordinary number elsewhere. */
export const logarithmOf = (x: Term): Term =>
  ifElse(lessThan(0, x), bareLogarithmOf(x), ifElse(isZero(x), -Infinity, NaN));

/** For a positive base, within a routine that has its own gradient. */
export const barePowerOf = /* @__PURE__ */ operation('pow', {
  wgsl: 'pow($0, $1)',
  evaluate: (x, y) => Math.pow(x, y),
});
