import type { Handwritten } from '../handwritten.js';

/** One step of a simulation of particles, and the velocities that it leaves. */
export interface Simulation {
  readonly V: { read(): Promise<ArrayLike<number>> };
  readonly frame: readonly Handwritten[];
}
