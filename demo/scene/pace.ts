// How much simulation a device can take: the count to start with, and the steps in each frame.
import type { Context } from 'rank23';
import { timeUntilIdle } from '../gpu.js';
import { createSimulation } from '../mpm/simulation.js';

/** Counts are powers of two. */
export const POWERS = {
  software: { first: 12, automatic: 12, most: 16 },
  hardware: { first: 13, automatic: 18, most: 19 },
} as const;

/** Doubles the count while the simulation runs at more than twice real time. A doubling costs about 2.5 times. */
export async function choosePower(
  ctx: Context,
  { first, automatic }: { first: number; automatic: number },
): Promise<number> {
  const trialSeconds = 0.04;
  for (let power = first; power < automatic; power++) {
    const trial = await createSimulation(ctx, 2 ** power);
    trial.advance(1);
    await timeUntilIdle(ctx.device);
    trial.advance(Math.ceil(trialSeconds / trial.plan.dt));
    const ms = await timeUntilIdle(ctx.device);
    trial.destroy();
    if (ms > (1000 * trialSeconds) / 2) return power;
  }
  return automatic;
}

export interface Pace {
  /** The steps for a frame that comes this long after the last. */
  stepsFor(seconds: number): number;
  record(steps: number, ms: number): void;
}

/** Keeps to real time while a frame's steps fit in the budget, and otherwise goes into slow motion. */
export function createPace(dt: number, budgetMs: number): Pace {
  let [affordable, owed] = [2, 0];
  return {
    stepsFor(seconds) {
      const due = owed + Math.min(seconds, 0.1) / dt;
      owed = due % 1;
      return Math.min(Math.floor(due), Math.round(affordable));
    },
    record(steps, ms) {
      if (steps) affordable = Math.max(1, 0.7 * affordable + 0.3 * steps * Math.min(4, budgetMs / ms));
    },
  };
}
