// The one route from expressions to the statements of a kernel. A formula, a scan and a hierarchy differ
// only in the places that they read and write.
import { lengthOf, type Format } from '../data/elements.js';
import { complexElementOf, lower, placeOutputs, type Input, type Lowered } from '../expression/lower.js';
import { leaf, type Node } from '../expression/node.js';
import { range } from '../integers.js';
import type { ComplexSpelling } from '../wgsl/arithmetic.js';
import type { Loaded, Memory, Operand } from '../wgsl/kernel.js';
import type { LoopSpelling, Printer } from '../wgsl/printer.js';

export interface Statements {
  readonly lines: string[];
  /** The condition that the element has a value, unless that is known when it is compiled. */
  readonly present?: string;
  /** For each result, its stored numbers by place. */
  readonly results: string[][];
}

export function printStatements(
  printer: Printer,
  lowered: Lowered,
  read: (input: Input, index?: string) => Loaded,
): Statements {
  const { program, inputs, kinds } = lowered;
  const complex = inputs.map(({ source }) => complexElementOf(source)).find(Boolean) as ComplexSpelling | undefined;
  const loops = lowered.loops as LoopSpelling | undefined;
  const readNamed = (name: string, index?: string): Loaded =>
    read(
      inputs.find((input) => input.name === name)!,
      index,
    );
  const { lines, values } = printer.print(program, ['u32', ...kinds], readNamed, { complex, loops });
  const present = typeof program.outputs[0] === 'string' ? values[0] : undefined;
  return { lines, present, results: placeOutputs(lowered, values) };
}

/** One element that a kernel's own statements can read and write. */
export interface Place extends Format {
  load(): Loaded;
  store(values: string[]): string[];
}

export const elementAt = (memory: Memory, operand: Operand, index: string): Place => ({
  layout: operand.view.layout,
  element: operand.view.element,
  load: () => memory.load(operand, index),
  store: (values) => memory.store(operand, index, values),
});

/** A local variable, and the statement that declares it. */
export function variable(name: string, format: Format): Place & { declaration: string } {
  const names = range(lengthOf(format)).map((k) => `${name}${k}`);
  return {
    ...format,
    declaration: names.map((own) => `var ${own}: ${format.element.word};`).join(' '),
    load: () => ({ lines: [], values: names }),
    store: (values) => [values.map((value, k) => `${names[k]} = ${value};`).join(' ')],
  };
}

/** Statements that store the value of another place, or of an expression over places, in `target`. */
export function assign(printer: Printer, target: Place, value: Place | Node): string[] {
  const lowered = lower([{ ...target, node: 'lower' in value ? value : leaf(value) }], 'gpu');
  const { lines, results } = printStatements(printer, lowered, ({ source }) => (source as Place).load());
  return [...lines, ...target.store(results[0])];
}
