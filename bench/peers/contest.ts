// One piece of work, as we do it and as jax-js does in several forms, each with its error.
import type { numpy as np } from '@jax-js/jax';
import type { Context, Job } from 'rank23';
import { onGpu, type Entrant } from '../measure.js';
import { jaxResident } from './resident.js';

export interface Contender extends Entrant {
  /** Does the work once, and gives what is judged. */
  result(): Promise<ArrayLike<number>>;
}

export interface Contest {
  readonly name: string;
  /** Ours comes first. */
  readonly contenders: readonly Contender[];
  /** In units of 2⁻²⁴. */
  errorOf(result: ArrayLike<number>): number;
}

/** Our jobs work in place, so `reset` puts the start back before each run. That is not timed. */
export function ourFrame(
  { device }: Context,
  frame: Job[],
  result: Contender['result'],
  reset?: () => void,
): Contender {
  const { name, run: play } = onGpu('rank23', device, frame);
  async function run(repeats: number): Promise<number> {
    reset?.();
    await device.queue.onSubmittedWorkDone();
    const began = performance.now();
    await play(repeats);
    return performance.now() - began;
  }
  return { name, run, result: () => run(1).then(result) };
}

/** The first array that `call` gives is judged, once `arrange` has put it in our order. That is not timed. */
export const jaxFrame = (
  form: string,
  call: () => np.Array[],
  arrange: (first: np.Array) => np.Array = (first) => first,
): Contender => ({
  ...jaxResident(`jax-js, ${form}`, call),
  result() {
    const [first, ...others] = call();
    for (const other of others) other.dispose();
    return arrange(first).data();
  },
});

/** The worst difference, in units of 2⁻²⁴ of the largest exact value. */
export function errorAgainst(exact: readonly number[]): Contest['errorOf'] {
  const size = exact.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  return (found) => (exact.reduce((worst, x, k) => Math.max(worst, Math.abs(found[k] - x)), 0) / size) * 2 ** 24;
}
