// How the values of one reduction are combined, in a tree or along a list. An item is what one stage leaves for the
// next: a value, and for a search its index too.
//
// A float sum carries its rounding error along, by Dekker's sum, so a loop of any length errs by at most 2 u of the
// sum of the terms' sizes. A compiler may regroup (s + x) − s to x, so those results pass through a select whose
// condition it cannot know.
import type { Format } from '../data/elements.js';
import { entrywise } from '../expression/entrywise.js';
import { node, scalarTypeOf, type Node } from '../expression/node.js';
import { lessThan, and, isZero, minus, ifElse } from '../math/algebra.js';
import { extremesOf, improves, NO_INDEX } from '../ir/loops.js';
import { sum, type NumberType } from '../paper/program.js';
import { foldNodes } from '../functions/fold.js';
import { filled, formatFor, INDICES, setting } from '../expression/indexing.js';
import type { Reduction } from '../expression/staged-nodes.js';
import { EXTREME_OF } from '../functions/reduce-range.js';

type Item = readonly Node[];

export interface Tally {
  readonly formats: readonly Format[];
  /** The state before any item. */
  readonly start: readonly Node[];
  /** Two items as one. */
  merge(x: Item, y: Item): Item;
  absorb(state: readonly Node[], item: Item): readonly Node[];
  finish(state: readonly Node[]): Item;
}

const merging = (formats: Format[], start: Node[], merge: Tally['merge']): Tally => ({
  formats,
  start,
  merge,
  absorb: merge,
  finish: (state) => state,
});

const added: Tally['merge'] = ([x], [y]) => [entrywise('sum', [x, y], (pair) => sum(...pair))];

const ZERO = /* @__PURE__ */ setting(0);

const opaque = (x: Node): Node =>
  entrywise('sum', [x, ZERO], ([entry, zero], { builder }) => ifElse(builder.bind(isZero(zero), 'u32'), entry, 0), {
    operandTypes: [undefined, 'u32'],
  });

const compensated = (format: Format, zero: Node): Tally => ({
  formats: [format],
  start: [zero, zero],
  merge: added,
  absorb([total, error], [x]) {
    const next = opaque(added([total], [x])[0]);
    const taken = opaque(entrywise('sum', [next, total], ([after, before]) => minus(after, before)));
    return [
      next,
      entrywise('sum', [error, x, taken], ([earlier, entry, part]) => sum(earlier, ['minus', entry, part])),
    ];
  },
  // Beside an infinite total, the error is NaN.
  finish: (state) => [
    entrywise('sum', state, ([total, error]) => ifElse(['==', error, error], sum(total, error), total)),
  ],
});

export function tallyOf(word: Reduction, { shape, kind }: Pick<Node, 'shape'> & { kind: NumberType }): Tally {
  const [format, own] = [formatFor(shape, kind), scalarTypeOf(kind)];
  if (word === 'sum') {
    const zero = filled(shape, kind, 0);
    return own === 'f32' ? compensated(format, zero) : merging([format], [zero], added);
  }
  const isLeast = word.includes('min');
  const worst = filled(shape, kind, extremesOf(kind)[Number(isLeast)]);
  if (!(word in EXTREME_OF)) {
    return merging([format], [worst], ([x], [y]) => [
      entrywise(word, [x, y], ([p, q]) => ifElse(improves(isLeast, q, p, kind), q, p)),
    ]);
  }
  // Items do not meet in their order, so of equals the lower index wins.
  return merging([format, INDICES], [worst, filled('scalar', 'u32', NO_INDEX)], (x, y) =>
    [kind, 'u32' as const].map((result, k) =>
      node(
        word,
        'scalar',
        [...x, ...y],
        ([[p], [i], [q], [j]], { builder }) => {
          const [wins, loses] = [improves(isLeast, q, p, kind), improves(isLeast, p, q, kind)].map((term) =>
            builder.bind(term, own),
          );
          return [ifElse(['or', wins, and(['not', loses], builder.bind(lessThan(j, i), 'u32'))], [q, j][k], [p, i][k])];
        },
        { kind: result, operandTypes: [own, 'u32', own, 'u32'] },
      ),
    ),
  );
}

/** Several tallies as one, whose items and states are theirs one after another. */
export function together(tallies: readonly Tally[]): Tally {
  const split = (all: readonly Node[], by: 'formats' | 'start'): Node[][] => {
    const rest = [...all];
    return tallies.map((tally) => rest.splice(0, tally[by].length));
  };
  const pairwise =
    (method: 'merge' | 'absorb', by: 'formats' | 'start'): Tally['merge'] =>
    (x, y) => {
      const [left, right] = [split(x, by), split(y, 'formats')];
      return tallies.flatMap((tally, k) => tally[method](left[k], right[k]));
    };
  return {
    formats: tallies.flatMap(({ formats }) => formats),
    start: tallies.flatMap(({ start }) => start),
    merge: pairwise('merge', 'formats'),
    absorb: pairwise('absorb', 'start'),
    finish: (state) => split(state, 'start').flatMap((own, k) => tallies[k].finish(own)),
  };
}

/** The state after it has absorbed the item of each turn. */
export const absorbing = (tally: Tally, state: readonly Node[], range: unknown, itemAt: (k: Node) => Item): Node[] =>
  foldNodes(range, state, (own, k) => [...tally.absorb(own, itemAt(k))]);
