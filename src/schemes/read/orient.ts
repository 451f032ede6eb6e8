// Whether a file's third factor is C or Cᵀ. Few forms say, so both are tried.
import { range } from '../../integers.js';
import type { Term } from '../../paper/program.js';
import type { Sides } from '../circuit.js';
import type { Conventions } from '../conventions.js';
import { prove } from '../proof/index.js';
import { approximate } from '../proof/rational.js';
import type { Scheme } from '../scheme.js';

function renamed(scheme: Scheme, names: ReadonlyMap<string, string>): Scheme {
  const rename = (term: Term): Term =>
    typeof term === 'object' ? [term[0], ...term.slice(1).map(rename)] : (names.get(term as string) ?? term);
  return {
    ...scheme,
    steps: scheme.steps.map(({ name, value }) => ({ name: rename(name) as string, value: rename(value) })),
    ...(scheme.conversions && { conversions: scheme.conversions.map(rename) as string[] }),
  };
}

/** How many terms of the product the sides have with an odd coefficient, as a right or a nearly right scheme does. */
function likeness({ dimensions: [, k, n], u, v, w }: Sides): number {
  let count = 0;
  w.outputs.forEach((row, c) => {
    for (const j of range(k)) {
      let total = 0;
      row.forEach((value, r) => {
        const left = u.outputs[r].get(Math.floor(c / n) * k + j);
        const right = left && v.outputs[r].get(j * n + (c % n));
        if (right) total += approximate(value) * approximate(left) * approximate(right);
      });
      if (Math.round(total) % 2) count++;
    }
  });
  return count;
}

/** The scheme in the orientation that is valid. A wrong one is turned if most terms are then in place, for a more useful report. */
export function orient(asRead: Scheme, { notes, names }: Conventions): Scheme {
  const { sides, failure } = prove(asRead);
  if (!failure) return asRead;
  const [m, k, n] = asRead.dimensions;
  /** Which output, as read, entry c of C is. */
  const sources = range(m * n).map((c) => (c % n) * m + Math.floor(c / n));
  const moves = new Map(sources.map((source, c) => [asRead.outputs[source], asRead.outputs[c]]));
  const turned = { ...sides, w: { ...sides.w, outputs: sources.map((source) => sides.w.outputs[source]) } };
  const scheme = renamed(asRead, moves);
  const isWrong = prove(scheme, turned).failure !== undefined;
  if (isWrong && likeness(turned) <= Math.max(likeness(sides), (m * k * n) / 2)) return asRead;
  const reason = isWrong ? 'is nearer to (AB)ᵀ than to AB' : 'computes (AB)ᵀ';
  notes.unshift(`C is transposed: as written, the scheme ${reason}. Its outputs were put back in order.`);
  const typed = new Map(names);
  for (const [from, to] of moves) if (typed.has(from)) names.set(to, typed.get(from)!);
  return scheme;
}
