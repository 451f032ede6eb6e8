// The gradient of a scalar that many elements add to. It is reverse mode again, with stages for instructions. The
// gradient in each staged node is complete once all its users have been seen, and is then pulled back through the stage
// that made it, to what that stage read: x, other staged nodes, and gathers. A gather and a scatter-add are each
// other's derivative, and so are a sum and a broadcast.
import { ENTRIES } from '../data/layouts.js';
import { pack } from '../data/packing.js';
import { fail } from '../errors.js';
import { operation, over, uniformNumber } from '../expression/build.js';
import { entrywise } from '../expression/entrywise.js';
import { gatherNode } from '../expression/gather.js';
import { elementwiseOperands, rewrite, sourcesOf } from '../expression/graph.js';
import { ELEMENT_INDEX, filled, ifBelow, indexing } from '../expression/indexing.js';
import { isInLoop } from '../expression/loops.js';
import {
  isStaged,
  type GatherGradientNode,
  type GatherNode,
  type LiveMaskNode,
  type Node,
  type ReduceNode,
  type StagedNode,
} from '../expression/node.js';
import { countOf } from '../expression/space.js';
import {
  isReduction,
  oneSegment,
  pairsOf,
  reduceNode,
  scatterAddNode,
  storeNode,
  type IndexedTerms,
} from '../expression/staged-nodes.js';
import { postOrder, synthesized } from '../graph.js';
import { range } from '../integers.js';
import { REDUCERS } from '../ir/reducers.js';
import { divide, equals, ifElse, sum, sumOf, times } from '../ir/terms.js';
import { isInteger } from '../ir/types.js';
import { dotProduct } from '../math/algebra.js';
import { derivatives, isOpaqueToGradient, marked, substitute, tapped, tapsOf } from './variables.js';

/** What a stage computes, and the gradient in it. With no seed, that is 1. */
type Seeded = readonly [value: Node, seed?: Node];

const total = (nodes: readonly Node[]): Node => entrywise('gradient', nodes, sumOf);

const weighted = ([value, seed]: Seeded): Node =>
  seed
    ? operation('gradient', 'scalar', [seed, value], ([weights, entries]) => [dotProduct(weights, entries)], {
        type: 'f32',
      })
    : value;

const entryOf = (whole: Node, k: number): Node => operation('entry', 'scalar', [whole], ([entries]) => [entries[k]]);

const liveMask = (gradient: Node, elements: number): LiveMaskNode => ({
  tag: 'liveMask',
  name: 'gradient',
  shape: gradient.shape,
  ...over([gradient]),
  elements,
});

class Pullback {
  readonly #x: Node;
  /** Gradients, which are constants while they are pulled back. */
  readonly #seeds = new Set<Node>();
  readonly #arrived = new Map<Node, Node[]>();
  readonly #depends: (node: Node) => boolean;

  constructor(x: Node) {
    this.#x = x;
    const isEnd = (node: Node): boolean =>
      node === x || node.tag === 'stopGradient' || this.#seeds.has(node) || isInteger(node.type);
    this.#depends = synthesized<Node, boolean>(
      (node) => (isEnd(node) ? [] : sourcesOf(node)),
      (node, others) => node === x || others.includes(true),
    );
  }

  /** Whether a node has x from other elements. */
  readonly crosses = (node: Node): boolean =>
    node !== this.#x &&
    this.#depends(node) &&
    (isStaged(node) || (node.tag === 'gather' && this.#depends(node.source)));

  /** All such nodes in an expression, each after those that it is made from. */
  crossingsIn(root: Node): Node[] {
    return postOrder([root], (node) => (node !== this.#x && this.#depends(node) ? sourcesOf(node) : [])).filter(
      this.crosses,
    );
  }

  gradientIn(value: Node): Node | undefined {
    const parts = this.#arrived.get(value);
    return parts && total(parts);
  }

  /** Sends the gradients in what a stage of `elements` computes on to what it reads. */
  throughStage(stage: readonly Seeded[], elements: number): void {
    const isRead = (node: Node): boolean => node === this.#x || this.crosses(node);
    const isGathered = (node: Node): node is GatherNode => node !== this.#x && node.tag === 'gather';
    const values = stage.map(([value]) => value);
    const reads = postOrder(values, (node) => (isRead(node) || !this.#depends(node) ? [] : node.operands)).filter(
      isRead,
    );
    const gathers = reads.filter(isGathered);
    const scalarWith = (marks: Map<Node, Node>): Node =>
      total(substitute(values, marks).map((value, k) => weighted([value, stage[k][1]])));

    const gatheredInLoops = new Set(gathers.filter(isInLoop).map(({ source }) => source));
    for (const source of gatheredInLoops) {
      const token = {};
      const taps = new Map(
        gathers.filter((gather) => gather.source === source).map((gather) => [gather, tapped(gather, token)]),
      );
      const [shape, count] = [source.shape, countOf(source)!];
      this.#send(source, {
        tag: 'gatherGradient',
        name: 'gradient',
        shape,
        ...over([scalarWith(taps)]),
        type: 'f32',
        elements,
        count,
        token,
      });
    }

    const marks = new Map(
      reads
        .filter((read) => !isGathered(read) || !gatheredInLoops.has(read.source))
        .map((read) => [read, marked(read)]),
    );
    const all = derivatives('scalar', scalarWith(marks), [...marks.values()], (_, { present }) => present[0]);
    const { offsets } = pack(
      [...marks.keys()].map(({ shape }) => ENTRIES[shape]),
      1,
    );
    const pairs = new Map<Node, IndexedTerms[]>();
    [...marks.keys()].forEach((read, k) => {
      const { shape } = read;
      const gradient = operation('gradient', shape, [all], ([entries]) =>
        entries.slice(offsets[k], offsets[k] + ENTRIES[shape]),
      );
      if (isGathered(read)) pairs.set(read.source, [...(pairs.get(read.source) ?? []), [gradient, read.operands[0]]]);
      else if ((countOf(read) ?? 1) === 1 && elements !== 1)
        this.#send(read, reduceNode('sum', 'sum', 'value', gradient, oneSegment(elements)));
      else this.#send(read, liveMask(gradient, elements));
    });
    for (const [source, terms] of pairs) this.#send(source, scatterAddNode(terms, elements, countOf(source)!));
  }

  /** The same for the stage that makes a staged node. */
  into(node: StagedNode, gradient: Node): void {
    const { count, elements, operands } = node;
    const stored = storeNode(gradient, count);
    this.#seeds.add(stored);
    const seedAt = (index: Node): Node => (count === 1 ? gradient : gatherNode(stored, index, 0));
    switch (node.tag) {
      case 'store':
        return this.throughStage([[operands[0], gradient]], elements);
      case 'scatterAdd':
        return this.throughStage(
          pairsOf(node).map(([terms, index]) => [ifBelow(index, uniformNumber(count), terms, 0), seedAt(index)]),
          elements,
        );
      case 'gatherGradient':
        return this.throughStage([[rateAlong(node, stored)]], elements);
      case 'reduce':
        return this.throughStage(termsThatCount(node, seedAt), elements);
    }
  }

  #send(to: Node, gradient: Node): void {
    if (to.type === 'complex') fail('type', `gradient cannot pass through a complex ${to.name}. Use real data.`);
    this.#arrived.set(to, [...(this.#arrived.get(to) ?? []), gradient]);
  }
}

/** The gradient in a source, weighted by `direction`, is the scalar's rate of change as the source moves that way. */
function rateAlong(gradient: GatherGradientNode, direction: Node): Node {
  const distance = marked(filled('scalar', 'f32', 0));
  const taps = tapsOf(gradient);
  const moved = (tap: Node): Node =>
    entrywise('gradient', [tap, distance, gatherNode(direction, tap.operands[1], 0)], ([at, by, way]) =>
      sum(at, times(by, way)),
    );
  const [scalar] = rewrite(
    gradient.operands,
    (rebuilt, original) => (taps.includes(original) ? moved(rebuilt) : rebuilt),
    isOpaqueToGradient,
  );
  return derivatives('scalar', scalar, [distance]);
}

/** The terms of a reduction whose derivative is 1, each with the gradient in its segment's result. */
function termsThatCount(node: ReduceNode, seedAt: (segment: Node) => Node): Seeded[] {
  const [terms] = node.operands;
  const segment = indexing([ELEMENT_INDEX, uniformNumber(node.length)], divide);
  if (REDUCERS[node.reducer].derivative === 'every term') return [[terms, seedAt(segment)]];
  // Each entry of an extreme is that of the element that gave it.
  return range(ENTRIES[node.shape]).map((k) => {
    const entry = entryOf(terms, k);
    const chosen = gatherNode(reduceNode(node.name, node.reducer, 'index', entry, node), segment);
    const isOther = indexing([chosen, ELEMENT_INDEX], (x, y) => ifElse(equals(x, y), 0, 1));
    return [ifBelow(isOther, filled('scalar', 'u32', 1), entry, 0), entryOf(seedAt(segment), k)];
  });
}

/** Whether an expression depends on `x` through other elements. */
export const crossesElements = (node: Node, x: Node): boolean => new Pullback(x).crossingsIn(node).length > 0;

/** The gradient of a scalar that does, or nothing if it does not. */
export function gradientAcrossStages(scalar: Node, x: Node): Node | undefined {
  const pullback = new Pullback(x);
  const crossings = pullback.crossingsIn(scalar);
  if (!crossings.length) return undefined;
  if ((countOf(scalar) ?? 1) !== 1 || !crossings.some(isReduction)) {
    const gathers = postOrder([scalar], elementwiseOperands).find(pullback.crosses)!.tag === 'gather';
    fail(
      'shape',
      `The scalar of gradient has a value for each element, and has x through a ${gathers ? 'gather' : 'sum across the batch'}, which many elements share. For the gradient of their total, pass sum(scalar). For each element's own, use the ${gathers ? 'gather' : 'sum'} itself as x.`,
    );
  }
  pullback.throughStage([[scalar]], 1);
  for (const node of crossings.filter(isStaged).toReversed()) {
    const gradient = pullback.gradientIn(node);
    if (gradient) pullback.into(node, gradient);
  }
  return pullback.gradientIn(x) ?? filled(x.shape, 'f32', 0);
}
