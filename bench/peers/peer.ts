import type { Entrant } from '../measure.js';

/** Row-major pairs, and their products. */
export interface Pairs {
  readonly count: number;
  readonly a: Float32Array<ArrayBuffer>;
  readonly b: Float32Array<ArrayBuffer>;
  readonly expected: Float32Array;
}

export interface Peer {
  readonly name: string;
  /** Its entrants, named '<name> arrays' and '<name> resident', and what frees their memory. */
  enter(pairs: Pairs): Promise<{ entrants: Entrant[]; dispose?(): void }>;
}
