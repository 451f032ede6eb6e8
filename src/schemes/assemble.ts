// From three circuits to a program with the paper's names: t and u for the sums of A and of B,
// M for the products, v for the sums of those.
import { negate, numbered, productProgram, sum, times, type Step, type Term } from '../program/program.js';
import type { Circuit, Row, Sides } from './circuit.js';
import { checkSize, type Scheme } from './scheme.js';

function rowTerm(row: Row, names: readonly Term[]): Term {
  return sum(
    ...[...row].map(([variable, [top, bottom]]) => {
      const multiple = times(Math.abs(Number(top)), names[variable]);
      const term: Term = bottom === 1n || multiple === 0 ? multiple : ['/', multiple, Number(bottom)];
      return top < 0n ? negate(term) : term;
    }),
  );
}

export function assemble({ dimensions, u, v, w }: Sides): Scheme {
  checkSize(dimensions, w.inputs);
  const steps: Step[] = [];
  /** A name for a value. Zeros get none, and so vanish from the sums that use them. */
  const define = (name: string, value: Term): Term => (value === 0 ? 0 : (steps.push({ name, value }), name));
  const run = ({ fresh, outputs }: Circuit, names: Term[], prefix: string): Term[] => {
    fresh.forEach((row, k) => names.push(define(prefix + k, rowTerm(row, names))));
    return outputs.map((row) => rowTerm(row, names));
  };
  const [left, right] = [run(u, numbered('A', u.inputs), 't'), run(v, numbered('B', v.inputs), 'u')];
  const products = left.map((factor, r) => define(`M${r}`, times(factor, right[r])));
  run(w, products, 'v').forEach((value, k) => steps.push({ name: `C${k}`, value }));
  return { ...productProgram(steps, dimensions), dimensions };
}
