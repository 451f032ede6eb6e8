// The verifier. It runs a program on polynomials with exact rational coefficients and compares each
// output with the definition of the product, coefficient by coefficient. These are Brent's equations.
import { evaluate } from './evaluate.js';
import { accumulate, BASE, polynomials, variable } from './polynomial.js';
import type { Dimensions, Program } from './program.js';
import { formatRational, MINUS_ONE, plus, scaled, ZERO, type Rational } from './rational.js';

/** One equation that fails. */
export interface Mismatch {
  /** The coefficient found, less the one wanted. */
  excess: Rational;
  message: string;
}

/** Every equation that fails, in order. A program with none is the matrix product, for all inputs. */
export function* mismatches(program: Program, [m, k, n]: Dimensions): Generator<Mismatch> {
  const { inputs, outputs } = program;
  const results = evaluate(
    program,
    polynomials(),
    inputs.map((_, index) => variable(index)),
  );
  for (const [at, found] of results.entries()) {
    const excess = new Map(found);
    for (let j = 0; j < k; j++) {
      accumulate(excess, (Math.floor(at / n) * k + j + 1) * BASE + m * k + j * n + (at % n) + 1, MINUS_ONE);
    }
    for (const [monomial, difference] of [...excess].toSorted(([p], [q]) => p - q)) {
      const factors = [Math.floor(monomial / BASE), monomial % BASE].map((x) => inputs[x - 1]).filter(Boolean);
      const got = found.get(monomial) ?? ZERO;
      const wanted = plus(got, scaled(difference, MINUS_ONE));
      yield {
        excess: difference,
        message: `In ${outputs[at]}, the coefficient of ${factors.join('*') || 1} is ${formatRational(got)} and must be ${formatRational(wanted)}.`,
      };
    }
  }
}
