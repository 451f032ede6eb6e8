import { formatOf, type Format } from '../data/elements.js';
import { readOperand, type ArrayOperand } from '../data/operands.js';
import { fail } from '../errors.js';
import { wrap } from '../ir/operations.js';
import type { Input } from './lower.js';
import { checkNumber } from './node.js';

/** A number or a parameter as an array of one element, so that its value is no part of the compiled code. */
export function arrayOfSetting(
  { name, source, word }: Input,
  hold: (format: Format, values: number[]) => Format,
): ArrayOperand {
  if (source === 'index' || !('values' in source)) {
    fail('type', 'The formula uses a batch, which only a job has. Make that an input, and pass an array.');
  }
  const values = Array.from(source.values(), (value, at) =>
    source.layout.positions.includes(at) ? checkNumber(value, word, source.mayNotWrap) : 0,
  );
  const wrapped = values.map((value) => wrap(value, word));
  return readOperand(name, wrapped, hold(formatOf(source.layout, word), wrapped));
}
