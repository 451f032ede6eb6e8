// A scheme as the search holds it: a list of products ±a⊗b⊗c with coefficients −1, 0 and 1. The three
// factors are m×k, k×n and n×m matrices, so that no side is special. Each is two bit masks, of its 1s
// and of its −1s, and has a 1 as its first coefficient. Factors that are equal up to sign are then equal,
// and the list of equal pairs, which is what a flip needs, is kept up to date.
import type { Dimensions } from '../../paper/program.js';

/** The most entries in a matrix: what a mask holds. */
export const MAX_ENTRIES = 30;

/** The most products that a search starts from. */
export const MAX_PRODUCTS = 256;

/** Factor number 4·r + side belongs to product r. */
export const factorOf = (product: number, side: number): number => 4 * product + side;

/** The factor that is `by` sides further on in the same product. */
export const turn = (factor: number, by: number): number => (factor & ~3) + (((factor & 3) + by) % 3);

export class Products {
  readonly dimensions: Dimensions;
  /** The most products that there is room for. */
  readonly room: number;
  rank: number = 0;
  /** Masks by factor. */
  readonly ones: Int32Array;
  readonly minusOnes: Int32Array;
  /** 1 or −1, by product. */
  readonly signs: Int32Array;
  /** Two equal factors in each, in its upper and lower 16 bits. */
  readonly pairs: Int32Array;
  pairCount: number = 0;
  readonly #memory: Int32Array;

  constructor(dimensions: Dimensions, room: number) {
    this.dimensions = dimensions;
    this.room = room;
    this.#memory = new Int32Array(9 * room);
    this.ones = this.#memory.subarray(0, 4 * room);
    this.minusOnes = this.#memory.subarray(4 * room, 8 * room);
    this.signs = this.#memory.subarray(8 * room);
    this.pairs = new Int32Array((3 * room * (room - 1)) / 2);
  }

  /** How many entries the factors on a side have. */
  widthOf(side: number): number {
    return this.dimensions[side] * this.dimensions[(side + 1) % 3];
  }

  coefficient(factor: number, entry: number): number {
    return ((this.ones[factor] >> entry) & 1) - ((this.minusOnes[factor] >> entry) & 1);
  }

  equal(x: number, y: number): boolean {
    return this.ones[x] === this.ones[y] && this.minusOnes[x] === this.minusOnes[y];
  }

  /** Whether x + sign·y has no coefficient 2 or −2. */
  canAdd(x: number, sign: number, y: number): boolean {
    const { ones, minusOnes } = this;
    return !(sign > 0
      ? (ones[x] & ones[y]) | (minusOnes[x] & minusOnes[y])
      : (ones[x] & minusOnes[y]) | (minusOnes[x] & ones[y]));
  }

  /** x ← x + sign·y. */
  add(x: number, sign: number, y: number): void {
    const up = this.ones[x] | (sign > 0 ? this.ones[y] : this.minusOnes[y]);
    const down = this.minusOnes[x] | (sign > 0 ? this.minusOnes[y] : this.ones[y]);
    this.set(x, up & ~down, down & ~up);
  }

  set(factor: number, up: number, down: number): void {
    const { ones, minusOnes, pairs } = this;
    const negative = (up | down) & -(up | down) & down;
    ones[factor] = negative ? down : up;
    minusOnes[factor] = negative ? up : down;
    if (negative) this.signs[factor >> 2] *= -1;
    this.#unpair(factor);
    for (let other = factor & 3; other < 4 * this.rank; other += 4)
      if (this.equal(other, factor) && other !== factor) pairs[this.pairCount++] = (factor << 16) | other;
  }

  #unpair(factor: number): void {
    const { pairs } = this;
    for (let at = this.pairCount - 1; at >= 0; at--)
      if (pairs[at] >> 16 === factor || (pairs[at] & 0xffff) === factor) pairs[at] = pairs[--this.pairCount];
  }

  /** Makes product `to` a copy of product `from`. With `to` equal to the rank, the list grows. */
  copyProduct(from: number, to: number): void {
    this.rank = Math.max(this.rank, to + 1);
    this.signs[to] = this.signs[from];
    for (let side = 0; side < 3; side++)
      this.set(factorOf(to, side), this.ones[factorOf(from, side)], this.minusOnes[factorOf(from, side)]);
  }

  /** Drops the products that have a factor of zero. */
  prune(): void {
    for (let product = this.rank - 1; product >= 0; product--) {
      const first = factorOf(product, 0);
      if (this.ones[first] && this.ones[first + 1] && this.ones[first + 2]) continue;
      this.copyProduct(this.rank - 1, product);
      this.rank--;
      for (let side = 0; side < 3; side++) this.#unpair(factorOf(this.rank, side));
    }
  }

  copyFrom(other: Products): this {
    this.#memory.set(other.#memory);
    this.rank = other.rank;
    this.pairCount = other.pairCount;
    for (let at = 0; at < other.pairCount; at++) this.pairs[at] = other.pairs[at];
    return this;
  }

  clone(): Products {
    return new Products(this.dimensions, this.room).copyFrom(this);
  }
}
