// The values of a uniform input, as they are at one run.
import { formatOf, type Format } from '../data/elements.js';
import { readOperand, type ArrayOperand } from '../data/operands.js';
import { isArray } from '../data/stored.js';
import { fail } from '../errors.js';
import { range } from '../integers.js';
import { wrap } from '../ir/types.js';
import { checkNumber } from './arguments.js';
import type { Input, UniformInput } from './inputs.js';

/** One of its stored numbers, checked against the type of its use. Padding is zero. */
export const valueOfUniform = ({ source, type, exact }: UniformInput, position: number): number =>
  source.layout.positions.includes(position) ? checkNumber(source.values()[position], type, exact) : 0;

/** The array for an input of a program over arrays. A uniform is one element, so that its value is no part of the compiled code. */
export function arrayOfInput(input: Input, hold: (format: Format, values: number[]) => Format): ArrayOperand {
  if (input.tag === 'stored' && isArray(input.source)) return input.source;
  if (input.tag !== 'uniform')
    fail('type', 'The formula uses a batch, which only a job has. Make that an input, and pass an array.');
  const wrapped = range(input.source.layout.size).map((k) => wrap(valueOfUniform(input, k), input.type));
  return readOperand('A parameter', wrapped, hold(formatOf(input.source.layout, input.type), wrapped));
}
