// What the two ways of running a program on the CPU share.
import { lengthOf, type StoredArray } from '../data/elements.js';
import type { ArrayProgram } from '../expression/arrays.js';
import type { Atom } from '../paper/program.js';

/**
 * Runs a program for `count` elements from number `start` on, given its inputs and then its outputs. The loads of
 * an element's own inputs come before its stores.
 */
export type Loop = (arrays: readonly StoredArray[], count: number, start: number) => void;

/** For each input and output, the stored numbers from one element to the next. A broadcast or gathered one stays where it is. */
export const stridesOf = ({ lowered, inputs, outputs, count }: ArrayProgram): number[] =>
  [...inputs, ...outputs].map((array, k) =>
    array.count === count && !lowered.inputs[k]?.gathered ? lengthOf(array) : 0,
  );

/** The number of the input with this name. It is −1 for what a loop's body reads from around it. */
export const numberOf = ({ lowered }: ArrayProgram, input: Atom): number =>
  lowered.inputs.findIndex(({ name }) => name === input);
