// What the two ways of running a program on the CPU share.
import { lengthOf, type StoredArray } from '../data/elements.js';
import type { ArrayProgram } from '../expression/arrays.js';

/** A result that atomic additions go to. */
export interface CpuSum {
  readonly numbers: StoredArray;
  /** How many numbers a target has. */
  readonly length: number;
  /** 1 for each target that is invalid. */
  readonly flags: StoredArray;
}

/**
 * Runs a program for `count` elements from number `start` on, given its inputs and then its outputs. The loads of
 * an element's own inputs come before its stores. Atomic additions go to `sums`.
 */
export type ElementLoop = (
  arrays: readonly StoredArray[],
  count: number,
  start: number,
  sums?: readonly CpuSum[],
) => void;

/** For each input and output, the stored numbers from one element to the next. A broadcast or gathered one stays where it is. */
export const stridesOf = ({ compiled, inputs, outputs, count }: ArrayProgram): number[] =>
  [...inputs, ...outputs].map((array, k) => {
    const input = compiled.inputs.at(k);
    return array.count === count && !(input?.tag === 'stored' && input.gathered) ? lengthOf(array) : 0;
  });
