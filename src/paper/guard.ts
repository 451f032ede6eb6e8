// The guard. A fast scheme mixes entries of unrelated size, so its error follows the largest entries
// of A and B, and swamps a small entry of C. With s the Frobenius norm of the direct product and
// u = 2⁻²⁴, the scheme's result is kept only where
//
//   1. every entry of the direct product is larger than s/1024,
//   2. the scheme's result is within 6·u·s of it, in that norm, and
//   3. neither operand is nearly diagonal, or has a zero in the first two entries of its first row.
//
// The first two bound the error for any input and any program; docs/internals/error-analysis.md derives that.
// The third is for factors that are applied again each frame. The direct product is exact for the
// identity and for a signed permutation, and nearly so for a small rotation, where the scheme's rounding
// would pile up. Where a square overflows, underflows or is NaN, a comparison fails and the direct
// product is taken. There is no branch: neighbouring invocations disagree often enough that a GPU
// would run both sides anyway.
import { range } from '../integers.js';

const nine = (print: (k: number) => string): string[] => range(9).map(print);

/** How the guard reads its matrices in WGSL. */
export interface GuardSyntax {
  /** The nine entries of a matrix, row by row, and the matrix of such entries. */
  entriesOf(matrix: string): string[];
  matrixOf(entries: readonly string[]): string;
  /** The squared magnitude, and a cheap measure of size that is zero only for zero. Both are real. */
  square(value: string): string;
  size(value: string): string;
}

/** The body of a function of `a` and `b` that chooses between two product functions. */
export function guardBody(
  scheme: string,
  direct: string,
  { entriesOf, matrixOf, square, size }: GuardSyntax,
): string[] {
  const [a, b, fast, plain] = ['a', 'b', 'fast', 'plain'].map(entriesOf);
  const chosen = nine((k) => `C${k}`);
  return [
    `let a0 = ${size(a[0])}; let a1 = ${size(a[1])}; let b0 = ${size(b[0])}; let b1 = ${size(b[1])};`,
    `let a_turns = a1 + ${size(a[2])} + ${size(a[5])} > 0.5f * a0;`,
    `let b_turns = b1 + ${size(b[2])} + ${size(b[5])} > 0.5f * b0;`,
    'let general = a_turns & b_turns & ((a0 * b0) * (a1 * b1) > 0f);',
    `let plain = ${direct}(a, b);`,
    ...nine((k) => `let q${k} = ${square(plain[k])};`),
    `let norm = ${nine((k) => `q${k}`).join(' + ')};`,
    'let least = norm * 0x1p-20f;',
    `let resolved = general & ${nine((k) => `(q${k} > least)`).join(' & ')};`,
    'let slack = norm * 0x24p-48f - 1e-30f;',
    `let fast = ${scheme}(a, b);`,
    ...nine((k) => `let e${k} = ${fast[k]} - ${plain[k]};`),
    `let keep = resolved & (${nine((k) => square(`e${k}`)).join(' + ')} < slack);`,
    ...nine((k) => `let ${chosen[k]} = select(${plain[k]}, ${fast[k]}, keep);`),
    `return ${matrixOf(chosen)};`,
  ];
}
