// Between the circuits of a scheme and the products of the search, whose third factor is Cᵀ.
import { fail } from '../../errors.js';
import { range } from '../../integers.js';
import type { Dimensions } from '../../paper/program.js';
import { assembleSettled } from '../assemble.js';
import { plainCircuit, tidy, transposeCircuit, type Circuit, type Row, type Sides } from '../circuit.js';
import { negated, ONE, scaled } from '../proof/rational.js';
import { toIntegers } from '../reduce/integers.js';
import type { Scheme } from '../scheme.js';
import type { Bases } from './bases.js';
import type { Pricer } from './price.js';
import { factorOf, MAX_ENTRIES, MAX_PRODUCTS, Products } from './products.js';

/** How many products a walk may have beyond those it starts with. */
const SPARE = 3;

/** How many ways of breaking ties a candidate gets when it is written out. */
const TIE_BREAKS = 16;

/** Where entry c of C is in Cᵀ. */
const turned = ([m, , n]: Dimensions, c: number): number => (c % n) * m + Math.floor(c / n);

export function checkShape(dimensions: Dimensions): void {
  const [m, k, n] = dimensions;
  const entries = Math.max(m * k, k * n, m * n);
  if (entries > MAX_ENTRIES)
    fail(
      'limit',
      `The shape ${dimensions.join('×')} has a matrix of ${entries} entries, and a search handles up to ${MAX_ENTRIES}. Use a smaller shape.`,
    );
}

/** The definition of the product. */
export function directSides(dimensions: Dimensions): Sides {
  const [m, k, n] = dimensions;
  const triples = range(m * k * n).map((r) => [Math.floor(r / (k * n)), Math.floor(r / n) % k, r % n]);
  const [u, v, w] = [
    [0, 1],
    [1, 2],
    [0, 2],
  ].map(([row, column]) =>
    plainCircuit(
      dimensions[row] * dimensions[column],
      triples.map((triple): Row => new Map([[triple[row] * dimensions[column] + triple[column], ONE]])),
    ),
  );
  return { dimensions, u, v, w: transposeCircuit(w) };
}

/** For sides that share nothing. */
export function toProducts({ dimensions, u, v, w }: Sides): Products {
  checkShape(dimensions);
  if (w.inputs > MAX_PRODUCTS)
    fail('limit', `The rank is ${w.inputs}, and a search handles up to ${MAX_PRODUCTS}. Start from a smaller scheme.`);
  const products = new Products(dimensions, w.inputs + SPARE);
  const third = transposeCircuit(w).outputs;
  for (const r of range(w.inputs)) {
    const factors = [u.outputs[r], v.outputs[r], third[r]].map(toIntegers);
    if (factors.some(({ integers }) => !integers.size)) continue;
    const [top, bottom] = factors.map(({ factor }) => factor).reduce(scaled);
    if (top !== bottom || factors.some(({ integers }) => [...integers.values()].some((value) => Math.abs(value) > 1)))
      fail(
        'scheme',
        `Product ${r} has a coefficient other than -1, 0 and 1, and a search keeps to those. Start from another scheme, or from none.`,
      );
    const product = products.rank++;
    products.signs[product] = 1;
    factors.forEach(({ integers }, side) => {
      const masks = [0, 0];
      integers.forEach((value, k) => (masks[Number(value < 0)] |= 1 << (side < 2 ? k : turned(dimensions, k))));
      products.set(factorOf(product, side), masks[0], masks[1]);
    });
  }
  return products;
}

/** The reduced program. */
export function toScheme(products: Products, pricer: Pricer, bases?: Bases): Scheme {
  const { dimensions, rank, signs } = products;
  const [u, v, third] = range(3).map((side) => pricer.chainFor(products, side, bases).bestCircuit(rank, TIE_BREAKS));
  const signed = third.outputs.map((row, r): Row =>
    signs[r] > 0 ? row : new Map([...row].map(([k, value]) => [k, negated(value)])),
  );
  const w = transposeCircuit({ ...third, outputs: signed });
  const toC = (last: Circuit): Circuit =>
    tidy({ ...last, outputs: last.outputs.map((_, c) => last.outputs[turned(dimensions, c)]) });
  const sides = { dimensions, u: tidy(u), v: tidy(v) };
  if (!bases) return assembleSettled({ ...sides, w: toC(w) });
  const [a, b, c] = range(3).map((side) => bases.conversion(side, TIE_BREAKS));
  return assembleSettled({ ...sides, w: tidy(w) }, [tidy(a), tidy(b), toC(transposeCircuit(c))]);
}
