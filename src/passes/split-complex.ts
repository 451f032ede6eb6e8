// The pass that turns each complex value into its real and imaginary parts. A real value has the constant 0
// for the second, so folding leaves it as cheap as it was, and it stays real: the root of −1 is NaN unless
// the −1 is complex data. Only a matrix product stays complex, for the scheme and its guard.
import {
  absolute,
  lessThan,
  and,
  dotProduct,
  isZero,
  minus,
  divide,
  rescaling,
  squareRoot,
  scaled,
  square,
  ifElse,
} from '../math/algebra.js';
import { Builder } from '../ir/builder.js';
import { exponentialOf, logarithmOf } from '../math/elementary.js';
import { negate, sum, times, type Atom, type SimpleProgram, type Term } from '../paper/program.js';
import { angleOf, cosineOf, hyperbolicCosineOf, hyperbolicSineOf, sineOf } from '../math/trigonometry.js';

type Pair = readonly [re: Term, im: Term];

const multiply = ([a, b]: Pair, [c, d]: Pair): Pair => [minus(times(a, c), times(b, d)), sum(times(a, d), times(b, c))];

function quotient(x: Pair, y: Pair): Pair {
  if (y[1] === 0) return [divide(x[0], y[0]), divide(x[1], y[0])];
  const factor = rescaling(y);
  const [c, d] = scaled(factor, y);
  const [re, im] = scaled(divide(1, dotProduct([c, d], [c, d])), [c, negate(d)]);
  return multiply(x, [times(re, factor), times(im, factor)]);
}

function magnitude(z: Pair): Term {
  const factor = rescaling(z);
  return divide(squareRoot(sum(...scaled(factor, z).map(square))), factor);
}

function principalRoot(z: Pair): Pair {
  const [a, b] = z;
  const large = squareRoot(sum(times(0.5, magnitude(z)), times(0.5, absolute(a))));
  const small = ifElse(isZero(large), 0, divide(b, times(2, large)));
  const left = lessThan(a, 0);
  return [ifElse(left, absolute(small), large), ifElse(left, ifElse(lessThan(b, 0), negate(large), large), small)];
}

const exponential = ([a, b]: Pair): Pair => [times(exponentialOf(a), cosineOf(b)), times(exponentialOf(a), sineOf(b))];

function logarithm(z: Pair): Pair {
  return [logarithmOf(magnitude(z)), angleOf(z[1], z[0])];
}

const eachPart =
  (operator: string) =>
  (...operands: Pair[]): Pair => [
    [operator, ...operands.map(([re]) => re)],
    [operator, ...operands.map(([re, im], k) => (k === 2 ? re : im))],
  ];

const RULES: Record<string, (...operands: Pair[]) => Pair> = {
  '+': eachPart('+'),
  minus: eachPart('minus'),
  '-': eachPart('-'),
  select: eachPart('select'),
  rarely: eachPart('rarely'),
  '*': multiply,
  '/': quotient,
  '==': ([a, b], [c, d]) => [and(['==', a, c], ['==', b, d]), 0],
  /** A loop carries a complex number as its two parts. */
  re: ([re]) => [re, 0],
  im: ([, im]) => [im, 0],
  pair: ([re], [im]) => [re, im],
  conj: ([re, im]) => [re, negate(im)],
  /** Within √2 of the magnitude, for pivots and scales. */
  size: (z) => [sum(...z.map(absolute)), 0],
  abs: (z) => [magnitude(z), 0],
  sqrt: principalRoot,
  exp: exponential,
  log: logarithm,
  sin: ([a, b]) => [times(sineOf(a), hyperbolicCosineOf(b)), times(cosineOf(a), hyperbolicSineOf(b))],
  cos: ([a, b]) => [times(cosineOf(a), hyperbolicCosineOf(b)), negate(times(sineOf(a), hyperbolicSineOf(b)))],
};

/** Operators that exist only until this pass. */
const ONLY_COMPLEX = ['re', 'im', 'pair', 'conj', 'size'];

export function splitComplex(
  { inputs, steps, outputs }: SimpleProgram,
  complexInputs: readonly string[],
): SimpleProgram {
  const builder = new Builder();
  const pairs = new Map<Atom, readonly [Atom, Atom]>();
  /** The steps whose parts come in pairs. */
  const paired = new Set<Atom>();
  const pairOf = (atom: Atom): readonly [Atom, Atom] => pairs.get(atom) ?? [atom, 0];
  for (const { name, value, kind } of steps) {
    const [operator, ...given] = value;
    const operands = given.map(pairOf);
    const isComplex = operands.some(([, im]) => im !== 0);
    let pair: Pair = [[operator, ...operands.map(([re]) => re)], 0];
    if (operator === 'part' && paired.has(given[0])) {
      const [[step], [k]] = operands as [[Atom, 0], [number, 0]];
      pair = [
        ['part', step, 2 * k],
        ['part', step, 2 * k + 1],
      ];
    } else if (operator === 'product' && isComplex) {
      pair = [builder.bind([operator, ...operands.flat()], 'complex'), 0];
      paired.add(name);
    } else if (isComplex || ONLY_COMPLEX.includes(operator)) pair = RULES[operator](...operands);
    else if (operator === 'read' && complexInputs.includes(given[0] as string)) paired.add(name);
    pairs.set(name, [builder.bind(pair[0], kind), builder.bind(pair[1], kind)]);
  }
  return { inputs, steps: builder.steps, outputs: outputs.flatMap(pairOf) };
}
