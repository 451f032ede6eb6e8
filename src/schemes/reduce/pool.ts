// A circuit as the set of values that it computes. Each but the inputs costs one operation, an addition or
// a scaling, so a smaller set is a shorter circuit. Which value is made from which is left open: the pool
// holds one way to make them all, and looks for another when a value is to go.
import { range } from '../../integers.js';
import type { Circuit, Row } from '../circuit.js';
import { rational, whole } from '../proof/rational.js';
import { MAX_COEFFICIENT, Values } from './values.js';

/** What a circuit may use beside additions: nothing, whole multiples, or any. */
export type Scalings = 'none' | 'whole' | 'any';

/** A value of the pool, with a sign. The sign of zero is 0. */
interface Signed {
  readonly slot: number;
  readonly sign: number;
}

export class Pool {
  readonly values: Values;
  /** By slot: it is an input or an output, and must stay. */
  readonly pinned: Uint8Array;
  readonly #scalings: Scalings;
  readonly #vector: Float64Array;
  #outputs: Signed[] = [];
  /** By slot: the two values that it is made from. An input has −1. */
  readonly #first: Int16Array;
  readonly #second: Int16Array;
  /** For `drop`: the values that have lost their way, as a list and by slot, and the new ways. */
  readonly #lost: Int16Array;
  readonly #isLost: Uint8Array;
  readonly #ways: Int16Array;

  private constructor(inputs: number, room: number, scalings: Scalings) {
    this.values = new Values(inputs, room);
    this.pinned = new Uint8Array(room);
    this.#scalings = scalings;
    this.#vector = new Float64Array(inputs);
    this.#first = new Int16Array(room).fill(-1);
    this.#second = new Int16Array(room).fill(-1);
    this.#lost = new Int16Array(room);
    this.#isLost = new Uint8Array(room);
    this.#ways = new Int16Array(room);
  }

  /** The values of a circuit, with room for as many again, or nothing if their coefficients are too large. */
  static of(circuit: Circuit, scalings: Scalings): Pool | undefined {
    const coefficients = [...circuit.fresh, ...circuit.outputs].flatMap((row) => [...row.values()]);
    const common = coefficients.reduce((multiple, [, bottom]) => multiple * rational(multiple, bottom)[1], 1n);
    const room = circuit.inputs + 2 * coefficients.length;
    // Values are counted in a unit that makes them whole, and lets any input be divided twice.
    const base = Number(common);
    for (let unit = base ** 2; unit <= MAX_COEFFICIENT; unit = base > 1 ? unit * base : Infinity) {
      const pool = new Pool(circuit.inputs, room, scalings);
      if (pool.#fill(circuit, unit)) return pool;
    }
    return undefined;
  }

  #fill({ inputs, fresh, outputs }: Circuit, unit: number): boolean {
    const { values } = this;
    const known = range(inputs).map((k): Signed => {
      this.#vector.fill(0)[k] = unit;
      return { slot: values.add(this.#vector), sign: 1 };
    });
    let fits = true;
    const combine = (x: Signed, y: Signed, top: number, bottom: number): Signed => {
      const [first, second] = [values.vectors[x.slot], values.vectors[y.slot]];
      const vector = this.#vector;
      for (let k = 0; k < inputs; k++) vector[k] = (x.sign * first[k] * top) / bottom + y.sign * second[k];
      const sign = Math.sign(vector.find(Boolean) ?? 0);
      const before = values.live.length;
      const slot = sign && values.add(vector);
      if (slot < 0 || (values.live.length > before && !this.#findWay(slot))) fits = false;
      return { slot: Math.max(slot, 0), sign };
    };
    const zero = { slot: 0, sign: 0 };
    const run = (row: Row): Signed =>
      [...row]
        .map(([variable, [top, bottom]]) => combine(known[variable], zero, Number(top), Number(bottom)))
        .reduce((total, term) => combine(total, term, 1, 1), zero);
    for (const row of fresh) known.push(run(row));
    this.#outputs = outputs.map(run);
    for (const { slot } of [...known.slice(0, inputs), ...this.#outputs]) this.pinned[slot] = 1;
    return fits;
  }

  /** Whether x may be made from a link y, z. */
  #allows(x: number, y: number, z: number): boolean {
    const { sizes } = this.values;
    return y !== z || this.#scalings === 'any' || (this.#scalings === 'whole' && sizes[x] % sizes[y] === 0);
  }

  /** The place among the links of x of one that can make it from values that are not lost, or −1. */
  #wayTo(x: number): number {
    const links = this.values.links[x];
    const isLost = this.#isLost;
    for (let at = 0; at < links.length; at += 2)
      if (!isLost[links[at]] && !isLost[links[at + 1]] && this.#allows(x, links[at], links[at + 1])) return at;
    return -1;
  }

  #take(x: number, way: number): void {
    this.#first[x] = this.values.links[x][way];
    this.#second[x] = this.values.links[x][way + 1];
  }

  #findWay(x: number): boolean {
    const way = this.#wayTo(x);
    if (way >= 0) this.#take(x, way);
    return way >= 0;
  }

  /** Adds (p·x + q·y) / divisor, and gives its slot, or −1 if it is there already or cannot be made. */
  add(p: number, x: number, q: number, y: number, divisor: number): number {
    const { values } = this;
    const vector = this.#vector;
    const first = values.vectors[x];
    const second = values.vectors[y];
    for (let k = 0; k < vector.length; k++) vector[k] = (p * first[k] + q * second[k]) / divisor;
    const before = values.live.length;
    const slot = values.add(vector);
    if (values.live.length === before) return -1;
    if (this.#findWay(slot)) return slot;
    values.remove(slot);
    return -1;
  }

  /** Undoes the last `drop` that is not yet undone. */
  restore(slot: number): void {
    this.add(1, slot, 0, slot, 1);
  }

  /** Removes a value if all the others can be made without it. Only those that were made from it are tried. */
  drop(gone: number): boolean {
    const { links } = this.values;
    const lost = this.#lost;
    const isLost = this.#isLost;
    const first = this.#first;
    const second = this.#second;
    let count = 0;
    isLost[(lost[count++] = gone)] = 1;
    for (let at = 0; at < count; at++) {
      const x = lost[at];
      const linked = links[x];
      for (let k = 0; k < linked.length; k++) {
        const y = linked[k];
        if (!isLost[y] && (first[y] === x || second[y] === x)) isLost[(lost[count++] = y)] = 1;
      }
    }
    let left = count - 1;
    for (let before = count; left && left < before;) {
      before = left;
      for (let at = 1; at < count; at++) {
        const x = lost[at];
        if (!isLost[x] || (this.#ways[x] = this.#wayTo(x)) < 0) continue;
        isLost[x] = 0;
        left--;
      }
    }
    for (let at = 0; at < count; at++) {
      isLost[lost[at]] = 0;
      if (at && !left) this.#take(lost[at], this.#ways[lost[at]]);
    }
    if (!left) this.values.remove(gone);
    return !left;
  }

  /** A circuit with one operation in each fresh sum. Where a value can be a scaling, it is. */
  circuit(): Circuit {
    const { values } = this;
    const { links, sizes, width: inputs } = values;
    const variables = new Map(range(inputs).map((slot) => [slot, slot]));
    const fresh: Row[] = [];
    const scale = (y: number): void => {
      links[y].forEach((x, at) => {
        if (x === links[y][at ^ 1] && !variables.has(x) && this.#allows(x, y, y))
          define(x, new Map([[variables.get(y)!, rational(BigInt(sizes[x]), BigInt(sizes[y]))]]));
      });
    };
    const define = (x: number, row: Row): void => {
      variables.set(x, inputs + fresh.push(row) - 1);
      scale(x);
    };
    range(inputs).forEach(scale);
    // The loop goes on into the values that it defines.
    for (const y of variables.keys()) {
      links[y].forEach((x, at) => {
        const z = links[y][at ^ 1];
        if (variables.has(x) || !variables.has(z)) return;
        const row: Row = new Map([[variables.get(y)!, whole(values.signIn(x, y, z))]]);
        define(x, row.set(variables.get(z)!, whole(values.signIn(x, z, y))));
      });
    }
    const outputs = this.#outputs.map(
      ({ slot, sign }): Row => new Map(sign ? [[variables.get(slot)!, whole(sign)]] : []),
    );
    return { inputs, fresh, outputs };
  }
}
