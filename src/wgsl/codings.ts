// The layouts whose stored values are not entries, and the arithmetic between the two.
import type { LayoutName } from '../data/layouts.js';
import { negate, sum, times, type Term } from '../program/program.js';

interface Coding {
  decode(values: Term[], bind: (term: Term) => Term): Term[];
  /** Without it, the layout can only be read. */
  encode?(entries: Term[]): Term[];
}

/** The rotation of the unit quaternion (x, y, z, w). */
function rotation([x, y, z, w]: Term[], bind: (term: Term) => Term): Term[] {
  const twice = (p: Term, q: Term): Term => bind(times(p, bind(sum(q, q))));
  const along = (p: Term, q: Term): Term => sum(1, negate(sum(twice(p, p), twice(q, q))));
  const plus = (p: Term, q: Term, r: Term): Term => sum(twice(p, q), twice(w, r));
  const minus = (p: Term, q: Term, r: Term): Term => sum(twice(p, q), negate(twice(w, r)));
  // prettier-ignore
  return [
    along(y, z), minus(x, y, z), plus(x, z, y),
    plus(x, y, z), along(x, z), minus(y, z, x),
    minus(x, z, y), plus(y, z, x), along(x, y),
  ].map(bind);
}

export const CODINGS: Partial<Record<LayoutName, Coding>> = {
  quaternion: { decode: rotation },
  point: { decode: ([x, y]) => [x, y, 1], encode: ([x, y, w]) => [x, y].map((value) => ['/', value, w]) },
};
