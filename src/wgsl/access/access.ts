// What the ways of reaching a binding have in common.
import { dataPlacesOf, lengthOf } from '../../data/elements.js';
import { range } from '../../integers.js';
import type { Field } from '../bindings.js';
import { fixed, type Loaded, type Uniform } from '../kernel.js';

export interface Access {
  /** The bytes of the buffer that are bound. */
  readonly start: number;
  readonly end: number;
  /** The binding is `array<item>`. */
  readonly item: string;
  readonly source: readonly string[];
  readonly uniforms: readonly Uniform[];
  /** Whatever it declares begins with `name`. */
  load(field: Field, index: string, name: string): Loaded;
  store(field: Field, index: string, values: string[]): string[];
  /** A test for an invocation `i` that has no work, if the length of the binding tells that. */
  pastEnd?(invocations: number): string | undefined;
  /** Its elements go through workgroup memory. */
  readonly isTiled?: boolean;
}

/**
 * Where an operand starts in its array: a uniform, and the text that adds it to an index. It wraps, so
 * a negative start works in u32 arithmetic. Zero is the usual case, and needs neither.
 */
export const startAt = (name: string, index: number): { uniforms: Uniform[]; plus: string } =>
  index ? { uniforms: [fixed(name, index)], plus: `params.${name} + ` } : { uniforms: [], plus: '' };

/** Gives each stored number that holds data a name of its own. */
export function loadValues({ operand: { view } }: Field, name: string, valueAt: (place: number) => string): Loaded {
  const values = range(lengthOf(view)).map((k) => `${name}_${k}`);
  return { values, lines: dataPlacesOf(view).map((k) => `let ${values[k]} = ${valueAt(k)};`) };
}

export const cast = (value: string, from: string, to: string): string =>
  from === to ? value : `bitcast<${to}>(${value})`;
