// Removes negations. A sum needs one if all its terms are negative. Any sum but an entry of C may
// change its sign if its users change theirs, so such flips are made while they help.
import type { Circuit, Row, Sides } from './circuit.js';

const isNegative = (row: Row): boolean => row.size > 0 && [...row.values()].every(([top]) => top < 0n);

function flipTerm(row: Row, variable: number): void {
  const [top, bottom] = row.get(variable)!;
  row.set(variable, [-top, bottom]);
}

interface Flip {
  readonly row: Row;
  /** The variable that changes sign with the row, and the rows that hold it. */
  readonly variable: number;
  readonly users: readonly Row[];
}

function apply({ row, variable, users }: Flip): void {
  for (const own of row.keys()) flipTerm(row, own);
  for (const user of users) flipTerm(user, variable);
}

const negationsAround = ({ row, users }: Flip): number => [row, ...users].filter(isNegative).length;

const clone = ({ inputs, fresh, outputs }: Circuit): Circuit => ({
  inputs,
  fresh: fresh.map((row) => new Map(row)),
  outputs: outputs.map((row) => new Map(row)),
});

export function settleSigns(sides: Sides): Sides {
  const [u, v, w] = [sides.u, sides.v, sides.w].map(clone);
  const flipIn = (circuit: Circuit, row: Row, variable: number): Flip => ({
    row,
    variable,
    users: [...circuit.fresh, ...circuit.outputs].filter((user) => user.has(variable)),
  });
  const freshOf = (circuit: Circuit): Flip[] => circuit.fresh.map((row, k) => flipIn(circuit, row, circuit.inputs + k));
  const factors = [u, v].flatMap(({ outputs }) => outputs.map((row, product) => flipIn(w, row, product)));
  const flips = [...freshOf(u), ...freshOf(v), ...factors, ...freshOf(w)];

  // In program order, which leaves negations only in the entries of C.
  for (const flip of flips) if (isNegative(flip.row)) apply(flip);
  for (const flip of flips) {
    const before = negationsAround(flip);
    if (!before) continue;
    apply(flip);
    if (negationsAround(flip) >= before) apply(flip);
  }
  return { dimensions: sides.dimensions, u, v, w };
}
