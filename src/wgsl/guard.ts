// The guard. A fast scheme mixes entries of unrelated size, so its error follows the largest entries
// of A and B, and swamps a small entry of C. With s the Frobenius norm of the direct product and
// u = 2⁻²⁴, the scheme's result is kept only where
//
//   1. every entry of the direct product is larger than s/1024, and
//   2. the scheme's result is within 6·u·s of it, in that norm.
//
// Together they bound the error for any input and any program; docs/accuracy.md has the derivation.
// Everything is compared squared, which needs no abs, min, max or root. Where a square overflows,
// underflows or is NaN, a comparison fails and the direct product is taken. There is no branch:
// neighbouring invocations disagree often enough that a GPU would run both sides anyway.
import { range } from '../integers.js';
import { entriesOf, matrixOf, type Arithmetic } from './arithmetic.js';

/** The body of a function of `a` and `b` that chooses between two product functions. */
export function guardBody(scheme: string, direct: string, arithmetic: Arithmetic): string[] {
  const square = arithmetic.square ?? ((x: string): string => `${x} * ${x}`);
  const [fast, plain] = ['fast', 'plain'].map(entriesOf);
  const nine = (print: (k: number) => string): string[] => range(9).map(print);
  return [
    `let plain = ${direct}(a, b);`,
    ...nine((k) => `let q${k} = ${square(plain[k])};`),
    `let norm = ${nine((k) => `q${k}`).join(' + ')};`,
    'let least = norm * 0x1p-20f;',
    `let resolved = ${nine((k) => `(q${k} > least)`).join(' & ')};`,
    'let slack = norm * 0x24p-48f - 1e-30f;',
    `let fast = ${scheme}(a, b);`,
    ...nine((k) => `let e${k} = ${fast[k]} - ${plain[k]};`),
    `let keep = resolved & (${nine((k) => square(`e${k}`)).join(' + ')} < slack);`,
    ...nine((k) => `let C${k} = select(${plain[k]}, ${fast[k]}, keep);`),
    `return ${matrixOf(
      arithmetic,
      nine((k) => `C${k}`),
    )};`,
  ];
}
