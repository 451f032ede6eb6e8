// What elimination needs to know of its numbers, for real and for complex ones.
import { absolute } from '../algebra.js';
import { sum, type Term } from '../../paper/program.js';

export interface Field {
  readonly name: string;
  /** A real number within √2 of the magnitude. */
  size(x: Term): Term;
  conjugate(x: Term): Term;
}

export const REAL: Field = { name: 'real', size: absolute, conjugate: (x) => x };

export const COMPLEX: Field = { name: 'complex', size: (x) => ['size', x], conjugate: (x) => ['conj', x] };

export const totalSize = ({ size }: Field, x: readonly Term[]): Term => sum(...x.map(size));
