// The pairs of terms that occur in more than one sum, up to a common factor. Replacing a pair only lowers
// the counts of others, but for those with the new variable. So each variable is counted once, against
// those before it, and a pair that occurs once is forgotten.
import { gcd, range } from '../../integers.js';
import type { IntegerRow } from './integers.js';

/** p·x + q·y, with x < y, and how many rows hold a multiple of it. */
export interface Pair {
  readonly x: number;
  readonly y: number;
  readonly p: number;
  readonly q: number;
  count: number;
}

/** Past this many, pairs are not noted, which keeps their memory to about 200 MB. */
const MAX_PAIRS = 2 ** 20;

export class Pairs {
  readonly repeated: Set<Pair> = new Set();
  /** By variable: the rows that hold it. */
  readonly #columns: Set<IntegerRow>[];
  /** By y and then by x. */
  readonly #byVariables: Map<number, Pair[]>[] = [];
  #work = 0;

  /** The rows are changed in place. */
  constructor(inputs: number, rows: readonly IntegerRow[]) {
    this.#columns = range(inputs).map(() => new Set());
    for (const row of rows) for (const x of row.keys()) this.#columns[x].add(row);
  }

  /** The terms and pairs looked at since the last call. */
  takeWork(): number {
    const work = this.#work;
    this.#work = 0;
    return work;
  }

  /** The pairs that y makes in some rows with each x that `takes`, by x. Here x may be after y. */
  #tally(rows: Iterable<IntegerRow>, y: number, takes: (x: number) => boolean): Map<number, Pair[]> {
    const found = new Map<number, Pair[]>();
    for (const row of rows) {
      const q = row.get(y)!;
      this.#work += row.size;
      row.forEach((p, x) => {
        if (!takes(x)) return;
        const known = found.get(x);
        const pair = known?.find((other) => other.p * q === other.q * p);
        if (pair) pair.count++;
        else if (known) known.push({ x, y, p, q, count: 1 });
        else found.set(x, [{ x, y, p, q, count: 1 }]);
      });
    }
    return found;
  }

  /** Notes the pairs of y with the variables before it. */
  count(y: number): void {
    const kept = new Map<number, Pair[]>();
    for (const [x, pairs] of this.#tally(this.#columns[y], y, (other) => other < y)) {
      const repeated = pairs.filter(({ count }) => count > 1);
      if (!repeated.length || this.repeated.size >= MAX_PAIRS) continue;
      kept.set(x, repeated);
      for (const pair of repeated) this.repeated.add(pair);
    }
    this.#byVariables[y] = kept;
  }

  #rowsOf({ x, y, p, q }: Pair): IntegerRow[] {
    this.#work += this.#columns[y].size;
    return [...this.#columns[y]].filter((row) => row.get(y)! * p === (row.get(x) ?? 0) * q);
  }

  /** The pair that two terms of a row make, if it is noted. */
  #find(x: number, p: number, y: number, q: number): Pair | undefined {
    if (x > y) return this.#find(y, q, x, p);
    return this.#byVariables[y]?.get(x)?.find((pair) => pair.p * q === pair.q * p);
  }

  /** How the potential changes if a pair is replaced. Only pairs that share a variable with it are touched. */
  potentialChange(pair: Pair): number {
    const { x, y } = pair;
    let change = 1 - pair.count;
    // A third term that goes with the pair `count` times leaves x and y that often, and joins the new variable.
    for (const [z, triples] of this.#tally(this.#rowsOf(pair), y, (other) => other !== x && other !== y)) {
      for (const { p, q, count } of triples) {
        const [withX, withY] = [this.#find(x, pair.p * q, z, p * pair.q), this.#find(y, q, z, p)];
        change += count - 1 - Math.min(count, (withX?.count ?? 1) - 1) - Math.min(count, (withY?.count ?? 1) - 1);
      }
    }
    return change;
  }

  /** Gives a pair the next variable, and gives that variable's sum. */
  replace(pair: Pair): IntegerRow {
    const { x, y } = pair;
    const divisor = Math.sign(pair.p) * gcd(Math.abs(pair.p), Math.abs(pair.q));
    const [p, q] = [pair.p / divisor, pair.q / divisor];
    const rows = this.#rowsOf(pair);
    const fresh = this.#columns.push(new Set(rows)) - 1;
    this.#work += this.repeated.size;
    for (const row of rows) {
      const times = row.get(x)! / p;
      for (const gone of [x, y]) {
        const coefficient = row.get(gone)!;
        row.delete(gone);
        this.#columns[gone].delete(row);
        row.forEach((value, z) => {
          const other = this.#find(gone, coefficient, z, value);
          if (other && --other.count < 2) this.repeated.delete(other);
        });
      }
      row.set(fresh, times);
    }
    this.count(fresh);
    return new Map([[x, p]]).set(y, q);
  }
}
