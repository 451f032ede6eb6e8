// A magnitude has a kink at zero, where its gradient is given as 0. That 0 is no constant: differentiated again,
// it would make the Hessian of a squared length vanish there in silence. So it comes from a routine of its own,
// whose derivative is NaN.
import { absolute, lessThan, isZero, scaled, ifElse } from './algebra.js';
import { times, type Term } from '../paper/program.js';
import { call, type Routine } from '../ir/composite.js';

const slopeAtKink = (entries: number): Routine => ({
  name: `slope at kink ${entries}`,
  results: entries,
  expand: (operands) => operands.map(() => 0),
  // Within the limit at repeated singular values, this derivative is multiplied by their vanishing gap.
  backward: ({ operands, nearTie }) => operands.map(() => (nearTie ? NaN : 0)),
});

const KINK: Routine = {
  name: 'kink',
  results: 1,
  expand: () => [0],
  backward: ({ operands, gradients: [gradient] }) => scaled(gradient, call(slopeAtKink(operands.length), operands)),
};

/** The magnitude of entries that are all zero. */
export const zeroMagnitude = (entries: readonly Term[]): Term => call(KINK, entries)[0];

/** The magnitude of a real number. It is the primitive, but for its gradient at zero. */
export const MAGNITUDE: Routine = {
  name: 'magnitude',
  results: 1,
  expand: ([x]) => [absolute(x)],
  backward: ({ operands: [x], gradients: [gradient] }) => [
    times(gradient, ifElse(isZero(x), call(slopeAtKink(1), [x])[0], ifElse(lessThan(x, 0), -1, 1))),
  ],
};
