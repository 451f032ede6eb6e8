import { FLOATS } from '../expression/build.js';
import { broadcastOperands, entrywise, type Ternary } from '../expression/entrywise.js';
import { minus, sum, times } from '../ir/terms.js';

/**
 * x·(1 − t) + y·t, which is exactly x at t = 0 and y at t = 1.
 * @example
 * mix(restPose, targetPose, 0.25);
 */
export const mix: Ternary = (from: unknown, to: unknown, share: unknown) =>
  entrywise(
    'mix',
    broadcastOperands('mix', [from, to, share]),
    ([x, y, t]) => sum(times(x, minus(1, t)), times(y, t)),
    {
      domain: FLOATS,
    },
  );
