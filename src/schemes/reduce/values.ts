// A changing set of integer vectors, each held once up to its sign, with every relation among them: three
// of which one is the sum or difference of the others, and two of which one is a multiple of the other.
// Vectors are looked up by a linear hash, and compared entry by entry before they count as related.
import { gcd, range } from '../../integers.js';
import { scatter } from '../random.js';

/** Sums of two such coefficients, and their products with a third, are exact. */
export const MAX_COEFFICIENT = 2 ** 24;

/** With 32 buckets for each value, nearly every search for one that is absent ends at once. */
const BUCKETS_EACH = 32;

export class Values {
  readonly width: number;
  /** The slots in use, in no order. */
  readonly live: number[] = [];
  /** By slot: pairs y, z for which the value is ±y ± z, and pairs y, y for which it is a multiple of y. */
  readonly links: number[][];
  /** By slot: `width` coefficients, of which the first that is not zero is positive. They outlast a removal. */
  readonly vectors: Int32Array[];
  /** By slot: the greatest common divisor of the coefficients. */
  readonly sizes: Int32Array;
  /** How many values there are, less one for each direction: the most that can be made by scaling. */
  multiples: number = 0;

  readonly #weights: Int32Array;
  readonly #hashes: Int32Array;
  /** The hash of the vector over its size, which its multiples share. */
  readonly #directions: Int32Array;
  /** A bucket is a list of slots, which ends in −1. */
  readonly #heads: Int16Array;
  readonly #next: Int16Array;
  readonly #shift: number;
  readonly #free: number[];

  constructor(width: number, room: number) {
    const bits = Math.ceil(Math.log2(BUCKETS_EACH * room));
    const all = new Int32Array(room * width);
    this.width = width;
    this.links = range(room).map((): number[] => []);
    this.vectors = range(room).map((slot) => all.subarray(slot * width, (slot + 1) * width));
    this.sizes = new Int32Array(room);
    this.#weights = Int32Array.from(range(width), (k) => scatter(k + 1));
    this.#hashes = new Int32Array(room);
    this.#directions = new Int32Array(room);
    this.#heads = new Int16Array(2 ** bits).fill(-1);
    this.#next = new Int16Array(room);
    this.#shift = 32 - bits;
    this.#free = range(room).toReversed();
  }

  /** The same for a hash and its negative. */
  #bucketOf(hash: number): number {
    return Math.imul((hash ^ (hash >> 31)) - (hash >> 31), 0x9e3779b1) >>> this.#shift;
  }

  /** Whether x = p·y + q·z. */
  #holds(x: ArrayLike<number>, p: number, y: number, q: number, z: number): boolean {
    const first = this.vectors[y];
    const second = this.vectors[z];
    for (let k = 0; k < first.length; k++) if (x[k] !== p * first[k] + q * second[k]) return false;
    return true;
  }

  /** The sign that y has in x = ±y ± z. */
  signIn(x: number, y: number, z: number): number {
    const hashes = this.#hashes;
    const rest = (hashes[x] - hashes[y]) | 0;
    const sign = rest === hashes[z] ? 1 : -1;
    return rest === Math.imul(sign, hashes[z]) && this.#holds(this.vectors[x], 1, y, sign, z) ? 1 : -1;
  }

  /**
   * The slot of a vector or its negative, which is new if `live` has grown. It is −1 for zero, for a
   * vector that is too large or not whole, and if there is no room. The vector may change its sign.
   */
  add(vector: Float64Array): number {
    const { width } = this;
    let size = 0;
    let sign = 0;
    let hash = 0;
    for (let k = 0; k < width; k++) {
      if (vector[k] === 0) continue;
      sign ||= Math.sign(vector[k]);
      const value = (vector[k] *= sign);
      if (value !== (value | 0) || Math.abs(value) > MAX_COEFFICIENT) return -1;
      if (size !== 1) size = gcd(Math.abs(value) | 0, size);
      hash = (hash + Math.imul(value, this.#weights[k])) | 0;
    }
    const bucket = this.#bucketOf(hash);
    for (let y = this.#heads[bucket]; y >= 0; y = this.#next[y]) if (this.#holds(vector, 1, y, 0, y)) return y;
    if (!size || !this.#free.length) return -1;

    const x = this.#free.pop()!;
    const stored = this.vectors[x];
    let direction = 0;
    for (let k = 0; k < width; k++)
      if ((stored[k] = vector[k])) direction = (direction + Math.imul(stored[k] / size, this.#weights[k])) | 0;
    this.sizes[x] = size;
    this.#hashes[x] = hash;
    this.#directions[x] = direction;
    this.#relate(x);
    if (this.#hasMultiple(x)) this.multiples++;
    this.#next[x] = this.#heads[bucket];
    this.#heads[bucket] = x;
    this.live.push(x);
    return x;
  }

  #hasMultiple(x: number): boolean {
    const links = this.links[x];
    for (let at = 0; at < links.length; at += 2) if (links[at] === links[at + 1]) return true;
    return false;
  }

  #relate(x: number): void {
    const { live, links, sizes, vectors } = this;
    const hashes = this.#hashes;
    const heads = this.#heads;
    const directions = this.#directions;
    const hash = hashes[x];
    const direction = directions[x];
    for (let at = 0; at < live.length; at++) {
      const y = live[at];
      if (directions[y] === direction) {
        if (!vectors[x].every((value, k) => value * sizes[y] === vectors[y][k] * sizes[x])) continue;
        links[x].push(y, y);
        links[y].push(x, x);
        continue;
      }
      const less = (hash - hashes[y]) | 0;
      const more = (hash + hashes[y]) | 0;
      if (heads[this.#bucketOf(less)] >= 0) this.#complete(x, 1, y, less);
      if (heads[this.#bucketOf(more)] >= 0) this.#complete(x, -1, y, more);
    }
  }

  /** Links x = sign·y ± z, if a z with the hash `rest` is there. Each is met twice, and kept where y comes first. */
  #complete(x: number, sign: number, y: number, rest: number): void {
    const { links } = this;
    for (let z = this.#heads[this.#bucketOf(rest)]; z >= 0; z = this.#next[z]) {
      const other = rest === this.#hashes[z] ? 1 : -1;
      if (z <= y || rest !== Math.imul(other, this.#hashes[z])) continue;
      if (!this.#holds(this.vectors[x], sign, y, other, z)) continue;
      links[x].push(y, z);
      links[y].push(x, z);
      links[z].push(x, y);
    }
  }

  remove(x: number): void {
    const { live, links } = this;
    if (this.#hasMultiple(x)) this.multiples--;
    while (links[x].length) {
      const list = links[links[x].pop()!];
      const at = list.indexOf(x) & ~1;
      if (at < 0) continue;
      list[at] = list[list.length - 2];
      list[at + 1] = list[list.length - 1];
      list.pop();
      list.pop();
    }
    const bucket = this.#bucketOf(this.#hashes[x]);
    let before = this.#heads[bucket];
    if (before === x) this.#heads[bucket] = this.#next[x];
    else {
      while (this.#next[before] !== x) before = this.#next[before];
      this.#next[before] = this.#next[x];
    }
    live[live.indexOf(x)] = live[live.length - 1];
    live.pop();
    this.#free.push(x);
  }
}
