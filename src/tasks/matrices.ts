// What the kernels of tasks share: whole matrices as WGSL values.
import { Builder } from '../program/builder.js';
import { entriesOf, type Arithmetic } from '../wgsl/arithmetic.js';
import { plainElement, type Element } from '../wgsl/element.js';
import { decodeEntries, encodeEntries } from '../wgsl/entries.js';
import type { Memory, Operand } from '../wgsl/kernel.js';
import { printSteps, printTerm } from '../wgsl/print.js';
import type { View } from '../wgsl/view.js';

/** Statements that declare `name` as the matrix at `index`. */
export function loadMatrix(
  memory: Memory,
  operand: Operand,
  index: string,
  name: string,
  arithmetic: Arithmetic,
): string[] {
  const { lines, values } = memory.load(operand, index);
  const builder = new Builder(name);
  const entries = decodeEntries(operand.view, values, arithmetic, builder);
  return [...lines, ...printSteps([...builder.steps, { name, value: ['matrix', ...entries] }], arithmetic)];
}

export function storeMatrix(memory: Memory, operand: Operand, index: string, matrix: string): string[] {
  const { view } = operand;
  const values = encodeEntries(view, entriesOf(matrix), new Builder());
  return memory.store(
    operand,
    index,
    values.map((term) => printTerm(term, view.element.arithmetic)),
  );
}

/** The type for partial products: that of the output, but never less precise than its arithmetic. */
export const workingElement = ({ element }: View): Element => (element.bytes < 4 ? plainElement('f32') : element);
