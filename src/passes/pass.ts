// What a pass is.
import type { Program } from '../ir/instructions.js';

/** Where a program is to run. The GPU computes in f32 and has an algorithm for products. The CPU computes in f64. */
export type Target = 'gpu' | 'cpu';

export const roundoffOf = (target: Target): number => (target === 'gpu' ? 2 ** -24 : 2 ** -53);

/** A pass gives a program that computes the same. It may give the one that it was given, and never changes it. */
export type Pass = (program: Program, target: Target) => Program;
