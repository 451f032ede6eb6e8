// What the ways of reaching a binding have in common.
import { range } from '../../integers.js';
import type { Binding, Field } from '../bindings.js';
import type { Element } from '../element.js';
import { fixed, type Loaded, type Uniform } from '../kernel.js';

export interface Access {
  /** The bytes of the buffer that are bound. */
  readonly start: number;
  readonly end: number;
  /** The binding is `array<item>`. */
  readonly item: string;
  readonly source: readonly string[];
  readonly uniforms: readonly Uniform[];
  load(field: Field, index: string): Loaded;
  store(field: Field, index: string, values: string[]): string[];
  /** A test for an invocation `i` that has no work, if the length of the binding tells that. */
  pastEnd?(invocations: number): string | undefined;
  /** Statements that the whole workgroup runs before and after the body, and the words of `tile` they need. */
  readonly before?: readonly string[];
  readonly after?: readonly string[];
  readonly tileWords?: number;
}

/** Values smaller than a word bring their own way to reach any binding that holds them. */
export interface PackedElement extends Element {
  access?(array: string, binding: Binding): Access;
}

/**
 * Where an operand starts in its array: a uniform, and the text that adds it to an index. It wraps, so
 * a negative start works in u32 arithmetic. Zero is the usual case, and needs neither.
 */
export const startAt = (name: string, index: number): { uniforms: Uniform[]; plus: string } =>
  index ? { uniforms: [fixed(name, index)], plus: `params.${name} + ` } : { uniforms: [], plus: '' };

/** The value at `position`, given the expression for each word of the element. */
export function valueFromWords({ bytes }: Element, position: number, word: (k: number) => string): string {
  return bytes === 8 ? `vec2f(${word(2 * position)}, ${word(2 * position + 1)})` : word(position);
}

/** Gives each value that holds data a name of its own. */
export function loadValues({ operand: { name, view } }: Field, word: (k: number) => string): Loaded {
  const { size, positions } = view.layout;
  const values = range(size).map((k) => `${name}_${k}`);
  return {
    values,
    lines: values.flatMap((value, k) =>
      positions.includes(k) ? `let ${value} = ${valueFromWords(view.element, k, word)};` : [],
    ),
  };
}

/** The words of an element by position, given its values by position. Padding stays a hole. */
export function wordsFromValues({ bytes }: Element, values: string[]): string[] {
  if (bytes !== 8) return values;
  const words: string[] = [];
  values.forEach((value, position) => {
    words[2 * position] = `${value}.x`;
    words[2 * position + 1] = `${value}.y`;
  });
  return words;
}

export const cast = (value: string, from: string, to: string): string =>
  from === to ? value : `bitcast<${to}>(${value})`;
