// Tells whether Python holds its scheme as a function or as arrays.
import { Rank23Error } from '../../../errors.js';
import { assembleSettled } from '../../assemble.js';
import type { Conventions } from '../../conventions.js';
import type { Scheme } from '../../scheme.js';
import { readBlocks } from '../blocks.js';
import { readProgram } from '../program.js';
import type { Line } from '../text.js';
import { arrayBlocks, hasArrays, hasFactors } from './arrays.js';
import { readFunction } from './function.js';
import { findFunction, opensFunction } from './source.js';

/** Nothing, if the lines hold neither. A function beside three factors only uses or checks them. */
export function readPython(lines: readonly Line[], conventions: Conventions): Scheme | undefined {
  const found = findFunction(lines);
  if (found && !hasFactors(lines)) return readProgram(readFunction(found, conventions), conventions);
  return hasArrays(lines) ? assembleSettled(readBlocks(arrayBlocks(lines), conventions)) : undefined;
}

/** For lines that no form could read: says why a function among them was not taken for the scheme. */
export const withFunctionHint = (error: unknown, lines: readonly Line[]): unknown =>
  error instanceof Rank23Error && lines.some(opensFunction)
    ? new Rank23Error(
        error.code,
        `${error.message} To be read as Python, a function must unpack two matrices or index them by numbers, and return C.`,
      )
    : error;
