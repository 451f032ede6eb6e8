// A magnitude has a kink at zero, where its gradient is given as 0. That 0 is no constant: differentiated again, it would
// make the Hessian of a squared length vanish there in silence. So these are composite operations, with rules of their own.
import type { Composite, Term } from '../ir/instructions.js';
import { absolute, call } from '../ir/terms.js';
import { scalarTypeOf } from '../ir/types.js';

const KINK: Composite = { name: 'kink', results: 1, resultType: () => 'f32', expand: () => [0] };

/** The magnitude of entries that are all zero. */
export const zeroMagnitude = (entries: readonly Term[]): Term => call(KINK, entries)[0];

/** The gradient of that magnitude in each entry. */
export const slopesAtKink = (entries: readonly Term[]): Term[] =>
  call({ name: 'slopeAtKink', results: entries.length, expand: (operands) => operands.map(() => 0) }, entries);

const MAGNITUDE: Composite = {
  name: 'magnitude',
  results: 1,
  resultType: (_, type) => type && scalarTypeOf(type),
  expand: ([x]) => [absolute(x)],
};

/** It is `absolute`, but for its second derivative at zero. */
export const magnitudeOf = (x: Term): Term => call(MAGNITUDE, [x])[0];
