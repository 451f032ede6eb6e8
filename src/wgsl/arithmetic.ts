// How each type of number is written in WGSL.
import type { ScalarType } from '../data/arrays.js';
import { fail } from '../errors.js';
import { range } from '../integers.js';
import type { OperationName } from '../ir/operations.js';
import type { GuardSyntax } from '../paper/guard.js';

export interface Arithmetic extends Pick<GuardSyntax, 'square' | 'size'> {
  readonly scalar: string;
  /** A matrix type that is indexed `[column][row]`, and the type of its columns. */
  readonly matrix: string;
  readonly column: string;
  readonly integer?: boolean;
  literal(value: number): string;
  /** For numbers that WGSL lacks: the functions that stand for `*` and `/`, and their source. */
  readonly operators?: Partial<Record<OperationName, string>>;
  readonly support?: readonly string[];
}

const REAL: Pick<Arithmetic, 'square' | 'size'> = { square: (x) => `${x} * ${x}`, size: (x) => `abs(${x})` };

const integers = (suffix: 'i' | 'u', literal: (value: number) => string): Arithmetic => ({
  ...REAL,
  scalar: `${suffix}32`,
  matrix: `array<vec3${suffix}, 3>`,
  column: `vec3${suffix}`,
  integer: true,
  literal,
});

export function checkF32(value: number): number {
  if (!Number.isFinite(Math.fround(value))) fail('type', `${value} is no finite f32. Stay within ±3.4e38.`);
  return value;
}

/** The fewest digits that give the same f32. */
function floatLiteral(value: number): string {
  const single = Math.fround(checkF32(value));
  const roundings = range(9).map((k) => Number(single.toPrecision(k + 1)));
  return `${roundings.find((rounded) => Math.fround(rounded) === single && Math.abs(rounded) <= 3.4028234e38) ?? single}f`;
}

export const ARITHMETIC: Record<ScalarType, Arithmetic> = {
  f32: {
    ...REAL,
    scalar: 'f32',
    matrix: 'mat3x3f',
    column: 'vec3f',
    literal: floatLiteral,
  },
  i32: integers('i', (value) => `i32(${value | 0})`),
  u32: integers('u', (value) => `${value >>> 0}u`),
};

/** A matrix from its nine entries, given row by row. */
export function matrixOf({ matrix, column }: Arithmetic, entries: readonly string[]): string {
  return `${matrix}(${range(3)
    .map((j) => `${column}(${entries[j]}, ${entries[3 + j]}, ${entries[6 + j]})`)
    .join(', ')})`;
}

/** The nine entries of a matrix, row by row. */
export const entriesOf = (matrix: string): string[] => range(9).map((k) => `${matrix}[${k % 3}][${Math.floor(k / 3)}]`);
