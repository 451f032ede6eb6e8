// Formulas of any size, of the kinds whose cost to compile could grow faster than they do.
import { add, div, f32, fold, gather, gradient, maximum, mul, sub, sum, type Expression } from 'rank23';

type Floats = Expression<'scalar', Float32Array>;
type Indices = Expression<'scalar', Uint32Array>;

export interface Growing {
  readonly name: string;
  /** The smaller of two sizes. The larger is ten times this. */
  readonly size: number;
  /** `X` has positive numbers, and `J` has indices into it. The result has an element for each of `X`. */
  build(size: number, X: Floats, J: Indices): Floats;
}

function repeated(times: number, start: Floats, step: (x: Floats) => Floats): Floats {
  let x = start;
  for (let k = 0; k < times; k++) x = step(x);
  return x;
}

const newtonInLoop = (steps: number, X: Floats, J: Indices): Floats =>
  sum(2, (k) => {
    const square = add(X, gather(X, gather(J, k)));
    return repeated(steps, square, (root) => mul(0.5, add(root, div(square, root))));
  });

const nestedFolds = (depth: number, x: Floats): Floats =>
  depth ? fold(1, 0, (state) => nestedFolds(depth - 1, add(state, x))) : x;

const nestedMaxima = (depth: number, x: Floats): Floats =>
  depth ? maximum(1, (k) => nestedMaxima(depth - 1, add(x, f32(k), 1))) : x;

const dependentSums = (length: number, X: Floats): Floats => repeated(length, X, (x) => sub(x, div(sum(x), 1024)));

const dependentMaxima = (length: number, X: Floats): Floats =>
  repeated(length, X, (x) => sub(x, div(maximum(x), 1024)));

export const GROWING: readonly Growing[] = [
  { name: 'Newton steps in a loop with two gathers', size: 20, build: newtonInLoop },
  { name: 'Nested folds that start from constants', size: 2, build: nestedFolds },
  { name: 'Dependent sums', size: 40, build: dependentSums },
  { name: 'The gradient of dependent sums', size: 4, build: (size, X) => gradient(sum(dependentSums(size, X)), X) },
  { name: 'The gradient of dependent maxima', size: 3, build: (size, X) => gradient(sum(dependentMaxima(size, X)), X) },
  { name: 'The gradient of nested loops of maxima', size: 3, build: (size, X) => gradient(nestedMaxima(size, X), X) },
];

export interface Oversized {
  readonly name: string;
  build(X: Floats): Floats;
}

const longChain = (X: Floats): Floats => repeated(30_000, X, (x) => add(mul(x, X), 1));

/** Each is past one of the manual's limits. */
export const OVERSIZED: readonly Oversized[] = [
  { name: '60,000 operations', build: longChain },
  { name: 'Their sum', build: (X) => sum(longChain(X)) },
  { name: 'The gradient of their sum', build: (X) => gradient(sum(longChain(X)), X) },
  { name: '10,001 dependent sums', build: (X) => dependentSums(10_001, X) },
  { name: '70 nested loops', build: (X) => nestedMaxima(70, X) },
  { name: '2·10⁸ targets', build: (X) => sum(sum(X, { by: [0, 1, 2, 3], count: 2e8 })) },
];
