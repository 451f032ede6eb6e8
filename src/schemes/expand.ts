// From a program back to its three matrices. It runs on linear forms, and each product of two
// forms becomes a new variable.
import { fail } from '../errors.js';
import { evaluate } from '../program/evaluate.js';
import { isConstant, polynomials, variable, type Polynomial } from '../program/polynomial.js';
import { plainCircuit, type Row, type Sides } from './circuit.js';
import { checkSize, shapeOf, type Scheme } from './scheme.js';

/** `form` over the `count` variables from `first` on, or nothing if it has others. */
function over(form: Polynomial, first: number, count: number): Row | undefined {
  const row: Row = new Map(
    [...form].map(([key, value]) => [key - 1 - first, value] as const).toSorted(([x], [y]) => x - y),
  );
  return [...row.keys()].every((index) => index >= 0 && index < count) ? row : undefined;
}

const notBilinear = (): never =>
  fail('scheme', 'The program is not bilinear. Multiply sums of A by sums of B, and build C from those products.');

export function expand(scheme: Scheme): Sides {
  const dimensions = shapeOf(scheme);
  const [m, k, n] = dimensions;
  const [u, v]: Row[][] = [[], []];
  const algebra = polynomials();
  const multiply = (x: Polynomial, y: Polynomial): Polynomial => {
    if (isConstant(x) || isConstant(y)) return algebra.multiply(x, y);
    const [left, right] = over(x, 0, m * k) ? [x, y] : [y, x];
    u.push(over(left, 0, m * k) ?? notBilinear());
    v.push(over(right, m * k, k * n) ?? notBilinear());
    checkSize(dimensions, u.length);
    return variable(scheme.inputs.length + u.length - 1);
  };
  const results = evaluate(
    scheme,
    { ...algebra, multiply },
    scheme.inputs.map((_, index) => variable(index)),
  );
  const w = results.map((form) => over(form, scheme.inputs.length, u.length) ?? notBilinear());
  return { dimensions, u: plainCircuit(m * k, u), v: plainCircuit(k * n, v), w: plainCircuit(u.length, w) };
}
