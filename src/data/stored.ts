// Elements in memory, whichever processor holds them.
import type { Format } from './elements.js';
import type { ArrayOperand } from './operands.js';
import type { View } from './view.js';

/** A batch, an array, or what one stage leaves for the next. */
export interface Stored extends Format {
  readonly count: number;
  /** Live counts, each one u32 on the GPU. The elements from the least of them on do not exist. */
  readonly liveCounts?: readonly View[];
}

/** The elements that the elements `start` to `end` of a stage read. */
export type Reach = (start: number, end: number) => readonly [first: number, end: number];

export const isView = (stored: Stored): stored is View => 'buffer' in stored;

export const isArray = (stored: Stored): stored is ArrayOperand => 'data' in stored;
