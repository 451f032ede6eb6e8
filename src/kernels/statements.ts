// The one route from expressions to the statements of a kernel. A formula, a scan and a hierarchy differ
// only in the places that they read and write.
import { complexElementAmong, lengthOf, type Format } from '../data/elements.js';
import type { Stored } from '../data/stored.js';
import { loadNode } from '../expression/build.js';
import { compile, placeOutputs, type Compiled } from '../expression/compile.js';
import { pairProduct } from '../expression/pair.js';
import { range } from '../integers.js';
import { isInstruction } from '../ir/operands.js';
import type { Loaded, Memory, Operand } from '../wgsl/kernel.js';
import type { Printer, Surroundings } from '../wgsl/printer.js';

export interface Statements {
  readonly lines: string[];
  /** The condition that the element has a value, unless that is known when it is compiled. */
  readonly present?: string;
  /** For each result, its stored numbers by place. */
  readonly results: string[][];
  /** For each result that has live counts of its own, the condition that the element is within those. */
  readonly isLive: (string | undefined)[];
}

export function printStatements(printer: Printer, compiled: Compiled, load: Surroundings['load']): Statements {
  const { program, inputs } = compiled;
  const complex = complexElementAmong(inputs.flatMap((input) => (input.tag === 'stored' ? input.source : [])));
  const { lines, values } = printer.print(program, { ...compiled, load, complex });
  const present = isInstruction(program.outputs[0]) ? values[0] : undefined;
  const results = placeOutputs(compiled, values);
  const isLive = compiled.results.toReversed().map(({ onlyWithin }) => (onlyWithin?.length ? values.pop() : undefined));
  return { lines, present, results, isLive: isLive.toReversed() };
}

/** One element that a kernel's own statements can read and write. */
export interface Place extends Stored {
  load(): Loaded;
  store(values: string[]): string[];
}

export const elementAt = (memory: Memory, operand: Operand, index: string): Place => ({
  count: 1,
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
    count: 1,
    declaration: names.map((each) => `var ${each}: ${format.element.wordType};`).join(' '),
    load: () => ({ lines: [], values: names }),
    store: (values) => [values.map((value, k) => `${names[k]} = ${value};`).join(' ')],
  };
}

/** Statements that store the value of a place in `target`, or the product of two. */
export function assign(printer: Printer, target: Place, first: Place, second?: Place): string[] {
  const node = second ? pairProduct(loadNode(first), loadNode(second)) : loadNode(first);
  const compiled = compile([{ ...target, node }], 'gpu');
  const { lines, results } = printStatements(printer, compiled, (input) => (input ? second! : first).load());
  return [...lines, ...target.store(results[0])];
}
