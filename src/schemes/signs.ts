// Removes negations. A sum needs one if all its terms are negative. Any sum but an entry of C may
// change its sign if its users change theirs, so such flips are made while they help.
import type { Circuit, Row, Sides } from './circuit.js';
import { negated } from './proof/rational.js';

function isNegative(row: Row): boolean {
  for (const [top] of row.values()) if (top > 0n) return false;
  return row.size > 0;
}

function flipTerm(row: Row, variable: number): void {
  row.set(variable, negated(row.get(variable)!));
}

interface Flip {
  readonly row: Row;
  /** The variable that changes sign with the row, and the rows that hold it. */
  readonly variable: number;
  readonly users: readonly Row[];
}

function apply({ row, variable, users }: Flip): void {
  for (const column of row.keys()) flipTerm(row, column);
  for (const user of users) flipTerm(user, variable);
}

const negationsAround = ({ row, users }: Flip): number => [row, ...users].filter(isNegative).length;

const clone = ({ inputs, fresh, outputs }: Circuit): Circuit => ({
  inputs,
  fresh: fresh.map((row) => new Map(row)),
  outputs: outputs.map((row) => new Map(row)),
});

/** The rows that hold each variable. */
function usersIn({ inputs, fresh, outputs }: Circuit): Row[][] {
  const users = Array.from({ length: inputs + fresh.length }, (): Row[] => []);
  for (const row of [...fresh, ...outputs]) for (const variable of row.keys()) users[variable].push(row);
  return users;
}

export function settleSigns(sides: Sides): Sides {
  const [u, v, w] = [sides.u, sides.v, sides.w].map(clone);
  const [uUsers, vUsers, wUsers] = [u, v, w].map(usersIn);
  const freshOf = ({ inputs, fresh }: Circuit, users: Row[][]): Flip[] =>
    fresh.map((row, k) => ({ row, variable: inputs + k, users: users[inputs + k] }));
  const factors = [u, v].flatMap(({ outputs }) =>
    outputs.map((row, variable) => ({ row, variable, users: wUsers[variable] })),
  );
  const flips = [...freshOf(u, uUsers), ...freshOf(v, vUsers), ...factors, ...freshOf(w, wUsers)];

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
