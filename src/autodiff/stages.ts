// The gradient of a scalar that many elements add to. It is reverse mode again, with stages for steps. The gradient in
// each shared value is complete once all its users have been seen, and is then pulled back through the stage that made
// it, to what that stage read: x, other shared values, and gathers. A gather and a sum by index are each other's
// derivative, and so are a sum and a value that applies to all.
import { ENTRIES } from '../data/layouts.js';
import { fail } from '../errors.js';
import { derivatives, marked, substitute } from './variables.js';
import { entrywise } from '../expression/entrywise.js';
import { rewrite } from '../expression/graph.js';
import { node, type Node } from '../expression/node.js';
import { postOrder, synthesized } from '../graph.js';
import { range } from '../integers.js';
import { dotProduct, divide, ifElse } from '../math/algebra.js';
import { isInteger } from '../ir/operations.js';
import { sum, times } from '../paper/program.js';
import { tapped, tapsOf } from '../schedule/atomic-sums.js';
import { counted } from '../schedule/live-count.js';
import { ELEMENT_INDEX, filled, ifBelow, indexing, setting } from '../expression/indexing.js';
import { isInLoop } from '../expression/loops.js';
import { gatherNode } from '../expression/gather.js';
import {
  copied,
  countOf,
  inStepWith,
  isShared,
  isSum,
  pairsOf,
  shared,
  sourcesOf,
  sumByIndex,
  sumOver,
  type Shared,
} from '../expression/staged-nodes.js';

/** What a stage computes, and the gradient in it. With no seed, that is 1. */
type Seeded = readonly [value: Node, seed?: Node];

const total = (nodes: readonly Node[]): Node => entrywise('gradient', nodes, (entries) => sum(...entries));

const weighed = ([value, seed]: Seeded): Node =>
  seed
    ? node('gradient', 'scalar', [seed, value], ([weights, entries]) => [dotProduct(weights, entries)], { kind: 'f32' })
    : value;

const entryOf = (whole: Node, k: number): Node => node('entry', 'scalar', [whole], ([entries]) => [entries[k]]);

class Pullback {
  readonly #x: Node;
  /** Gradients, which are held still while they are pulled back. */
  readonly #still = new Set<Node>();
  readonly #arrived = new Map<Node, Node[]>();
  readonly depends: (own: Node) => boolean;

  constructor(x: Node) {
    this.#x = x;
    const isEnd = (own: Node): boolean =>
      own === x || own.stops || this.#still.has(own) || isInteger(own.kind ?? 'f32');
    this.depends = synthesized<Node, boolean>(
      (own) => (isEnd(own) ? [] : sourcesOf(own)),
      (own, others) => own === x || others.includes(true),
    );
  }

  /** Whether a node has x from other elements. */
  readonly crosses = (own: Node): boolean =>
    own !== this.#x && this.depends(own) && (isShared(own) || Boolean(own.gathers && this.depends(own.gathers)));

  /** All such nodes in an expression, each after those that it is made from. */
  crossingsIn(root: Node): Node[] {
    return postOrder([root], (own) => (own !== this.#x && this.depends(own) ? sourcesOf(own) : [])).filter(
      this.crosses,
    );
  }

  gradientIn(value: Node): Node | undefined {
    const parts = this.#arrived.get(value);
    return parts && total(parts);
  }

  /** Sends the gradients in what a stage of `elements` computes on to what it reads. */
  through(stage: readonly Seeded[], elements: number): void {
    const isRead = (own: Node): boolean => own === this.#x || this.crosses(own);
    const values = stage.map(([value]) => value);
    const reads = postOrder(values, (own) => (isRead(own) || !this.depends(own) ? [] : own.operands)).filter(isRead);
    const gathers = reads.filter((own) => own !== this.#x && own.gathers);
    const scalarWith = (marks: Map<Node, Node>): Node =>
      total(substitute(values, marks).map((value, k) => weighed([value, stage[k][1]])));

    const inLoops = new Set(gathers.filter(isInLoop).map((own) => own.gathers!));
    for (const source of inLoops) {
      const mark = {};
      const taps = new Map(gathers.filter((own) => own.gathers === source).map((own) => [own, tapped(own, mark)]));
      this.#send(
        source,
        shared('gradient', source.shape, 'f32', countOf(source)!, [scalarWith(taps)], { way: 'taps', elements, mark }),
      );
    }

    const marks = new Map(
      reads.filter((own) => !gathers.includes(own) || !inLoops.has(own.gathers!)).map((own) => [own, marked(own)]),
    );
    const all: Node = {
      ...derivatives('scalar', scalarWith(marks), [...marks.values()]),
      present: ([ofScalar]) => ofScalar,
    };
    const pairs = new Map<Node, [Node, Node][]>();
    let first = 0;
    for (const read of marks.keys()) {
      const from = first;
      first += ENTRIES[read.shape];
      const own = node('gradient', read.shape, [all], ([entries]) => entries.slice(from, from + ENTRIES[read.shape]));
      if (gathers.includes(read))
        pairs.set(read.gathers!, [...(pairs.get(read.gathers!) ?? []), [own, read.operands[0]]]);
      else
        this.#send(
          read,
          (countOf(read) ?? 1) === 1 && elements !== 1 ? sumOver(own, elements) : counted(own, elements),
        );
    }
    for (const [source, own] of pairs) this.#send(source, sumByIndex(own, elements, countOf(source)!));
  }

  /** The same for the stage that makes a shared value. */
  into(value: Shared, gradient: Node): void {
    const { work, count, operands } = value;
    const [operand] = operands;
    if (work.way === 'table') return;
    const stored = copied(gradient, count);
    this.#still.add(stored);
    const seedAt = (index: Node): Node => (count === 1 ? gradient : gatherNode(stored, index, 0));
    if (work.way === 'copy') return this.through([[operand, gradient]], count);
    if (work.way === 'indices') {
      const stage = pairsOf(value).map(([terms, index]): Seeded => [
        ifBelow(index, setting(count), terms, 0),
        seedAt(index),
      ]);
      return this.through(stage, work.elements);
    }
    if (work.way === 'taps') {
      // The gradient in the source, weighed by `stored`, is the scalar's rate of change as the source moves that way.
      const share = marked(filled('scalar', 'f32', 0));
      const taps = tapsOf(operand, work.mark);
      const [moved] = rewrite(
        [operand],
        (tap, original) =>
          taps.includes(original)
            ? entrywise('gradient', [tap, share, gatherNode(stored, tap.operands[1], 0)], ([at, by, way]) =>
                sum(at, times(by, way)),
              )
            : tap,
        (own) => Boolean(own.sealed),
      );
      return this.through([[derivatives('scalar', moved, [share])]], work.elements);
    }
    const run = indexing([ELEMENT_INDEX, setting(work.length)], divide);
    if (work.word === 'sum') return this.through([[operand, seedAt(run)]], work.elements);
    // Each entry of an extreme is that of the element that gave it.
    const word = work.word === 'minimum' ? 'argmin' : 'argmax';
    const stage = range(ENTRIES[value.shape]).map((k): Seeded => {
      const entry = entryOf(operand, k);
      const winner = gatherNode(shared(word, 'scalar', 'u32', count, [entry], { ...work, word }), run);
      const gaveIt = indexing([winner, ELEMENT_INDEX], (x, y) => ifElse(['==', x, y], 0, 1));
      return [ifBelow(gaveIt, filled('scalar', 'u32', 1), entry, 0), entryOf(seedAt(run), k)];
    });
    this.through(stage, work.elements);
  }

  #send(to: Node, gradient: Node): void {
    if (to.kind === 'complex') fail('type', `gradient cannot pass through a complex ${to.name}. Use real data.`);
    this.#arrived.set(to, [...(this.#arrived.get(to) ?? []), gradient]);
  }
}

export const crosses = (own: Node, x: Node): boolean => new Pullback(x).crossingsIn(own).length > 0;

export function totalGradient(scalar: Node, x: Node): Node | undefined {
  const pullback = new Pullback(x);
  const crossings = pullback.crossingsIn(scalar);
  if (!crossings.length) return undefined;
  if ((countOf(scalar) ?? 1) !== 1 || !crossings.some(isSum)) {
    const [{ gathers }] = postOrder([scalar], inStepWith).filter(pullback.crosses);
    fail(
      'shape',
      `The scalar of gradient has a value for each element, and has x through a ${gathers ? 'gather' : 'sum across the batch'}, which many elements share. For the gradient of their total, pass sum(scalar). For each element's own, use the ${gathers ? 'gather' : 'sum'} itself as x.`,
    );
  }
  pullback.through([[scalar]], 1);
  for (const value of crossings.filter(isShared).toReversed()) {
    const gradient = pullback.gradientIn(value);
    if (gradient) pullback.into(value, gradient);
  }
  return pullback.gradientIn(x) ?? filled(x.shape, 'f32', 0);
}
