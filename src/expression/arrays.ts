// A program together with the arrays that it reads and writes, for the GPU's streams and the CPU's loops.
import type { ArrayOperand } from '../data/operands.js';
import type { Compiled } from './compile.js';
import type { Node } from './node.js';
import type { Scheduler } from './scheduler.js';

export interface ArrayProgram {
  readonly compiled: Compiled;
  /** One for each input of `compiled`. Each has `count` elements, or one for all, or is gathered from. */
  readonly inputs: readonly ArrayOperand[];
  readonly outputs: readonly ArrayOperand[];
  readonly count: number;
}

/** A formula over arrays that gathers or reduces. Any element may need any other, so it cannot stream. */
export interface StagedArrayProgram {
  readonly scheduler: Scheduler;
  readonly inputs: readonly ArrayOperand[];
  readonly outputs: readonly ArrayOperand[];
  /** The formula's results, given a node for each of `inputs`. */
  resultsFor(inputs: readonly Node[]): Node[];
}

/** The key of the program, and how each array is read or written. */
export function keyOf({ compiled, inputs, outputs, count }: ArrayProgram): string {
  const arrays = [...inputs, ...outputs].map((array) => [array.layout.name, array.element.name, array.count === count]);
  return [...arrays, compiled.key].join(';');
}
