// A scheme is three linear maps: U from A and V from B to the factors of the products, and W from
// the products to C. A circuit is one such map, with the sums that it shares.
import { range } from '../integers.js';
import { accumulate } from './proof/linear.js';
import { ONE, scaled, type Rational } from './proof/rational.js';
import type { Dimensions } from '../paper/program.js';

/** Coefficients by variable, with no zeros. */
export type Row = Map<number, Rational>;

/** Variables are the inputs, and then the fresh sums in order. */
export interface Circuit {
  readonly inputs: number;
  readonly fresh: readonly Row[];
  readonly outputs: readonly Row[];
}

export interface Sides {
  readonly dimensions: Dimensions;
  readonly u: Circuit;
  readonly v: Circuit;
  readonly w: Circuit;
}

export function rowOf(coefficients: readonly Rational[]): Row {
  const row: Row = new Map();
  coefficients.forEach((value, variable) => value[0] && row.set(variable, value));
  return row;
}

/** A circuit that shares nothing. */
export const plainCircuit = (inputs: number, outputs: readonly Row[]): Circuit => ({ inputs, fresh: [], outputs });

/** Each output is its input. */
export const identityCircuit = (size: number): Circuit =>
  plainCircuit(
    size,
    range(size).map((k) => new Map([[k, ONE]])),
  );

export const additionsOf = ({ fresh, outputs }: Circuit): number =>
  [...fresh, ...outputs].reduce((total, row) => total + Math.max(row.size - 1, 0), 0);

/** `second` run on the outputs of `first`, which become fresh sums. */
export function compose(first: Circuit, second: Circuit): Circuit {
  const offset = first.inputs + first.fresh.length;
  const shift = (row: Row): Row => new Map([...row].map(([variable, value]) => [variable + offset, value]));
  const fresh = [...first.fresh, ...first.outputs, ...second.fresh.map(shift)];
  return { inputs: first.inputs, fresh, outputs: second.outputs.map(shift) };
}

/** The circuit of the transposed map: the same graph with its arrows reversed. */
export function transposeCircuit({ inputs, fresh, outputs }: Circuit): Circuit {
  const users = range(inputs + fresh.length).map((): Row => new Map());
  [...outputs, ...fresh.toReversed()].forEach((row, user) => {
    for (const [variable, coefficient] of row) users[variable].set(user, coefficient);
  });
  return { inputs: outputs.length, fresh: users.slice(inputs).toReversed(), outputs: users.slice(0, inputs) };
}

/** Drops fresh sums that are unused, and writes in place those that are trivial or used once. */
export function tidy({ inputs, fresh, outputs }: Circuit): Circuit {
  const uses = range(inputs + fresh.length).map((): Rational[] => []);
  const use = (row: Row): void => row.forEach((coefficient, variable) => uses[variable].push(coefficient));
  outputs.forEach(use);
  for (let k = fresh.length - 1; k >= 0; k--) if (uses[inputs + k].length) use(fresh[k]);

  const meaning = range(inputs).map((variable): Row => new Map([[variable, ONE]]));
  const rewrite = (row: Row): Row => {
    const result: Row = new Map();
    for (const [variable, factor] of row)
      for (const [part, value] of meaning[variable]) accumulate(result, part, scaled(factor, value));
    return result;
  };
  const kept: Row[] = [];
  fresh.forEach((given, k) => {
    const row = rewrite(given);
    const [first, second] = uses[inputs + k];
    const inline = !first || row.size < 2 || (!second && first[0] ** 2n === first[1] ** 2n);
    meaning.push(inline ? row : new Map([[inputs + kept.push(row) - 1, ONE]]));
  });
  return { inputs, fresh: kept, outputs: outputs.map(rewrite) };
}
