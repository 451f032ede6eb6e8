// Inputs, results and options that go by name.
import { oneOf, show } from '../check.js';
import type { Shape } from '../data/layouts.js';
import { fail } from '../errors.js';
import { isRecord, toNode } from './arguments.js';
import type { Expression } from './expression.js';
import type { Node } from './node.js';

export type Shapes = Readonly<Record<string, Shape>>;

/** One expression, or a record of them. */
export type Results = Expression | { readonly [name: string]: Expression | number };

/** Throws for an unknown name and a missing one. */
export function checkInputNames(shapes: Shapes, given: unknown): asserts given is Record<string, unknown> {
  const names = Object.keys(shapes);
  if (!isRecord(given)) fail('type', `The inputs are ${show(given)}. Pass them by name: { ${names.join(', ')} }.`);
  for (const name of Object.keys(given)) oneOf('An input name', name, names);
  const missing = names.find((name) => given[name] === undefined);
  if (missing) fail('type', `The input ${missing} is missing. Pass a ${shapes[missing]} for it.`);
}

/** A formula's results as nodes. A lone one has no name. */
export function resultsOf(results: unknown): [name: string | undefined, node: Node][] {
  if (!isRecord(results)) return [[undefined, toNode('The result of the formula', results)]];
  if (!Object.keys(results).length) fail('type', 'The formula gives an empty record. Give it a result.');
  return Object.entries(results).map(([name, value]) => [name, toNode(`The result ${name}`, value)]);
}

/** An option that is one value for all, or a record with a value for some names. */
export function byName(option: unknown, names: readonly (string | undefined)[]): (name?: string) => unknown {
  if (!isRecord(option) || 'Stored' in option) return () => option;
  for (const name of Object.keys(option)) oneOf('A name in an option', name, names);
  return (name) => option[name!];
}
