// The methods, and the shortest circuit that they have found for one linear map.
import { range } from '../../integers.js';
import {
  additionsOf,
  compose,
  identityCircuit,
  plainCircuit,
  tidy,
  transposeCircuit,
  type Circuit,
} from '../circuit.js';
import { exactSearch } from './exact.js';
import { greedy } from './greedy.js';
import { fromIntegers, toIntegers } from './integers.js';
import { scaleOutputs, scalingsOf } from './scalings.js';

export const METHODS = ['vanilla', 'potential', 'exact', 'anneal'] as const;
export type Method = (typeof METHODS)[number];

/** The methods that start from the coefficients of one side. */
export type Builder = Exclude<Method, 'anneal'>;

/** What found a circuit: a method, the search for a basis, or nothing. */
export type Finder = Method | 'basis' | 'none';

const ALPHAS = [0, 0.1, 0.2, 0.3, 0.4, 0.5];

/** How many ways of breaking ties each greedy method tries. */
const TIE_BREAKS = 8;

/** A map as a factor on each input, and then the rest. Those of W belong to the products, and can move to U or V. */
function factorInputs(plain: Circuit): [Circuit, Circuit] {
  const columns = transposeCircuit(plain).outputs.map(toIntegers);
  const factors = columns.map(({ factor }) => factor);
  const rest = columns.map(({ integers }) => fromIntegers(integers));
  return [
    scaleOutputs(identityCircuit(plain.inputs), factors),
    transposeCircuit(plainCircuit(plain.outputs.length, rest)),
  ];
}

export class Shortest {
  circuit: Circuit;
  additions: number;
  method: Finder;
  readonly #plain: Circuit;

  /** For a circuit that shares nothing. */
  constructor(plain: Circuit, method: Finder = 'none') {
    this.#plain = this.circuit = plain;
    this.additions = additionsOf(plain);
    this.method = method;
  }

  offer(found: Circuit, method: Finder): void {
    if (!found.fresh.length) return;
    const circuit = tidy(found);
    const additions = additionsOf(circuit);
    const saved = this.additions - additions || scalingsOf(this.circuit) - scalingsOf(circuit);
    if (saved > 0) Object.assign(this, { circuit, additions, method });
  }

  /** Once a greedy method has done `work`, it starts no more runs, and one that weighs potentials ends. */
  attempt(method: Builder, timeIsUp: () => boolean, work: number): void {
    if (timeIsUp()) return;
    const plain = this.#plain;
    const turning = plain.inputs - plain.outputs.length;
    if (method !== 'exact') {
      const [factors, rest] = turning > 0 && scalingsOf(plain) ? factorInputs(plain) : [undefined, plain];
      let left = work;
      for (const seed of range(TIE_BREAKS)) {
        for (const alpha of method === 'vanilla' ? [0] : ALPHAS) {
          const stop = (done: number): boolean => ((left -= done) < 0 && method === 'potential') || timeIsUp();
          if (left <= 0 || timeIsUp()) return;
          const found = greedy(rest, alpha, seed, stop);
          this.offer(factors ? compose(factors, found) : found, method);
        }
      }
      return;
    }
    // The search suits many short sums of few inputs. W is the opposite, so its transpose is solved,
    // and turning that round costs as many additions as there are more inputs than outputs.
    const found =
      turning > 0
        ? exactSearch(transposeCircuit(plain), this.additions - turning, timeIsUp)
        : exactSearch(plain, this.additions, timeIsUp);
    if (found) this.offer(turning > 0 ? transposeCircuit(found) : found, method);
  }
}
