// Between the values that a layout stores and the entries of the matrix, vector or scalar they mean.
import { fail } from '../errors.js';
import type { Builder } from '../program/builder.js';
import type { Term } from '../program/program.js';
import type { Arithmetic } from './arithmetic.js';
import { CODINGS } from './codings.js';
import type { View } from './view.js';

/** The entries of an element, row by row, given its values by position. */
export function decodeEntries(
  { layout, element }: View,
  values: readonly string[],
  arithmetic: Arithmetic,
  builder: Builder,
): Term[] {
  const promote = (element.arithmetic !== arithmetic && arithmetic.promote) || String;
  const stored = layout.positions.map((position) => (position < 0 ? 0 : promote(values[position])));
  return CODINGS[layout.name]?.decode(stored, builder.bind) ?? stored;
}

/** The values to store by position. Where entries share a position, the first is stored. */
export function encodeEntries({ layout }: View, entries: Term[], builder: Builder): Term[] {
  const encode = CODINGS[layout.name]?.encode;
  if (layout.coded && !encode) fail('shape', `Layout '${layout.name}' can only be read. Write to a matrix layout.`);
  const values: Term[] = [];
  (encode?.(entries) ?? entries).forEach((entry, k) => {
    const position = layout.positions[k];
    if (position >= 0) values[position] ??= builder.bind(entry);
    else if (entry !== 0)
      fail('shape', `The result is not known to be ${layout.name}. Write it to a full matrix layout.`);
  });
  return values;
}

/** The arithmetic of a job is its output's. Real operands may join a complex job; nothing else mixes. */
export function checkArithmetic({ element }: View, arithmetic: Arithmetic): void {
  const { scalar } = element.arithmetic;
  if (scalar !== arithmetic.scalar && !(scalar === 'f32' && arithmetic.promote)) {
    fail(
      'type',
      `An operand is ${element.name} and the output is computed in ${arithmetic.scalar}. Give both one type.`,
    );
  }
}
