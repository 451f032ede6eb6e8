// Fewer scalings for the same additions. A multiple that several sums use is made once, and since a product
// (x·a)(y·b) enters C as x·y·(a·b), a factor on one of its three sides can move to another.
import type { Circuit, Row } from '../circuit.js';
import { formatRational, magnitude, MINUS_ONE, ONE, scaled, type Rational } from '../proof/rational.js';

const isScaling = ([top, bottom]: Rational): boolean => magnitude(top) !== bottom;
const sizeOf = ([top, bottom]: Rational): Rational => [magnitude(top), bottom];
const signOf = ([top]: Rational): Rational => (top < 0n ? MINUS_ONE : ONE);
const keyOf = (variable: number, factor: Rational): string => `${variable} ${formatRational(sizeOf(factor))}`;

/** The factors with which rows use each multiple of a variable, whatever its sign. */
function multiplesIn(rows: readonly Row[]): Map<string, Rational[]> {
  const uses = new Map<string, Rational[]>();
  for (const row of rows) {
    for (const [variable, factor] of row) {
      if (!isScaling(factor)) continue;
      const key = keyOf(variable, factor);
      (uses.get(key) ?? uses.set(key, []).get(key)!).push(factor);
    }
  }
  return uses;
}

/** With each multiple made once. A factor such as 3/2 takes a multiplication and a division. */
export const scalingsOf = ({ fresh, outputs }: Circuit): number =>
  [...multiplesIn([...fresh, ...outputs]).values()].reduce(
    (total, [[top, bottom]]) => total + Number(magnitude(top) > 1n) + Number(bottom > 1n),
    0,
  );

/** Gives a variable to each multiple that is used more than once. */
export function shareScalings(circuit: Circuit): Circuit {
  const { inputs } = circuit;
  const uses = multiplesIn([...circuit.fresh, ...circuit.outputs]);
  if (!uses.size) return circuit;
  const fresh: Row[] = [];
  const places: number[] = [];
  const shared = new Map<string, number>();
  const define = (row: Row): number => inputs + fresh.push(row) - 1;
  const rewrite = (row: Row): Row =>
    new Map(
      [...row].map(([variable, factor]) => {
        const place = variable < inputs ? variable : places[variable - inputs];
        const key = keyOf(variable, factor);
        if ((uses.get(key)?.length ?? 0) < 2) return [place, factor];
        if (!shared.has(key)) shared.set(key, define(new Map([[place, sizeOf(factor)]])));
        return [shared.get(key)!, signOf(factor)];
      }),
    );
  for (const row of circuit.fresh) places.push(define(rewrite(row)));
  return { inputs, fresh, outputs: circuit.outputs.map(rewrite) };
}

/**
 * Moves to one side the loose factors of the others, which are those that no sum needs. There they may merge or
 * cancel. The sides are tidy, and each has an output for each product, so W is given as its transpose.
 */
export function gatherFactors(sides: readonly Circuit[], to: number): Circuit[] {
  const factors = sides[to].outputs.map(() => ONE);
  const lighter = sides.map((side, k): Circuit => {
    const needed = multiplesIn([...side.fresh, ...side.outputs.filter(({ size }) => size > 1)]);
    const outputs = side.outputs.map((row, product): Row => {
      if (k === to || row.size !== 1) return row;
      const [[variable, factor]] = row;
      if (needed.has(keyOf(variable, factor))) return row;
      factors[product] = scaled(factors[product], sizeOf(factor));
      return new Map([[variable, signOf(factor)]]);
    });
    return { ...side, outputs };
  });
  return lighter.with(to, scaleOutputs(sides[to], factors));
}

/** The sides as they are, and if they have scalings, with their loose factors on each side in turn. */
export const placements = (sides: readonly Circuit[]): (readonly Circuit[])[] => [
  sides,
  ...(sides.some(scalingsOf) ? sides.map((_, to) => gatherFactors(sides, to)) : []),
];

/** Each output times its factor. A sum is scaled as a whole. */
export function scaleOutputs({ inputs, fresh: given, outputs: rows }: Circuit, factors: readonly Rational[]): Circuit {
  const fresh = [...given];
  const outputs = rows.map((row, k): Row => {
    if (row.size > 1 && isScaling(factors[k])) return new Map([[inputs + fresh.push(row) - 1, factors[k]]]);
    return new Map([...row].map(([variable, value]) => [variable, scaled(value, factors[k])]));
  });
  return { inputs, fresh, outputs };
}
