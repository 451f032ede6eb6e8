// From three circuits to a program with the paper's names: t and u for the sums of A and of B,
// M for the products, v for the sums of those. In a change of basis, a, b and c are the matrices in
// their bases, and p, q and r the sums that convert them.
import { negate, numbered, productProgram, sum, times, type Step, type Term } from '../paper/program.js';
import { compose, type Circuit, type Row, type Sides } from './circuit.js';
import { checkSize, type Scheme } from './scheme.js';
import { settleSigns } from './signs.js';

function rowTerm(row: Row, names: readonly Term[]): Term {
  return sum(
    ...[...row].map(([variable, [top, bottom]]) => {
      const multiple = times(Math.abs(Number(top)), names[variable]);
      const term: Term = bottom === 1n || multiple === 0 ? multiple : ['/', multiple, Number(bottom)];
      return top < 0n ? negate(term) : term;
    }),
  );
}

/** With `bases`, that many fresh sums of each side come before the entries of its matrix in the other basis. */
export function assemble({ dimensions, u, v, w }: Sides, bases?: readonly number[]): Scheme {
  checkSize(dimensions, w.inputs);
  const steps: Step[] = [];
  /** A name for a value. Zeros get none, and so vanish from the sums that use them. */
  const define = (name: string, value: Term): Term => (value === 0 ? 0 : (steps.push({ name, value }), name));
  const run = ({ fresh, outputs }: Circuit, side: number, names: Term[], entries: number): Term[] => {
    const counts = bases ? [bases[side], entries, fresh.length] : [fresh.length];
    const letters = (bases ? ['pat', 'qbu', 'vcr'] : ['t', 'u', 'v'])[side];
    const freshNames = counts.flatMap((count, k) => numbered(letters[k], count));
    fresh.forEach((row, k) => names.push(define(freshNames[k], rowTerm(row, names))));
    return outputs.map((row) => rowTerm(row, names));
  };
  const [left, right] = [u, v].map((circuit, side) =>
    run(circuit, side, numbered('AB'[side], circuit.inputs), circuit.inputs),
  );
  const products = left.map((factor, r) => define(`M${r}`, times(factor, right[r])));
  run(w, 2, products, w.outputs.length).forEach((value, k) => steps.push({ name: `C${k}`, value }));
  const conversions = steps.map(({ name }) => name).filter((name) => 'paqbrC'.includes(name[0]));
  return { ...productProgram(steps, dimensions), dimensions, ...(bases && { conversions }) };
}

/** A program with as few negations as can be found. `conversions` lead from A and B to the sides, and from them to C. */
export function assembleSettled(sides: Sides, conversions?: readonly Circuit[]): Scheme {
  if (!conversions) return assemble(settleSigns(sides));
  const { dimensions, u, v, w } = sides;
  const [a, b, c] = conversions;
  const whole = settleSigns({ dimensions, u: compose(a, u), v: compose(b, v), w: compose(w, c) });
  return assemble(
    whole,
    [a, b, w].map(({ fresh }) => fresh.length),
  );
}
