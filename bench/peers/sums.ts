// A sum across a batch and two whole programs of the manual, beside jax-js under `jit`, on resident data.
import { createContext, type Context } from 'rank23';
import { race, ratio, type Timing } from '../measure.js';
import { against, milliseconds, times, type Table } from '../table.js';
import type { Contest } from './contest.js';
import { covariance } from './covariance.js';
import { elasticBody } from './elastic.js';
import { startJax } from './jax.js';
import { registration } from './registration.js';

const CONTESTS: ((ctx: Context) => Promise<Contest>)[] = [
  (ctx) => covariance(ctx, 21),
  (ctx) => registration(ctx, 4096),
  (ctx) => elasticBody(ctx, 20),
];

/** With half of its 24 bits wrong, a result is not the same work. */
const WRONG = 2 ** 12;

export async function raceSums(contests: typeof CONTESTS = CONTESTS): Promise<Table> {
  await startJax();
  const rows: string[][] = [];
  const timings: Record<string, Timing[]> = {};
  for (const enter of contests) {
    const ctx = await createContext();
    const { name, contenders, errorOf } = await enter(ctx);
    const errors: number[] = [];
    for (const contender of contenders) {
      const error = errorOf(await contender.result());
      if (!(error < WRONG)) throw new Error(`${name}: ${contender.name} errs by ${error} u.`);
      errors.push(error);
    }
    timings[name] = await race(contenders, { rounds: 7, warmUps: 0 });
    timings[name].forEach((timing, k, [ours]) =>
      rows.push([
        name,
        timing.name,
        milliseconds(timing.ms),
        k ? against(ratio(timing, ours), '≥', 3) : times(1),
        errors[k].toFixed(errors[k] < 10 ? 1 : 0),
      ]),
    );
    ctx.destroy();
  }
  const columns = ['Work', 'Library', 'ms', 'Time ÷ ours', 'Error in u'];
  return { id: 'peers-sums', title: 'A sum and two whole frames, resident', columns, rows, timings };
}
