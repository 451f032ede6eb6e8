// The gradient of a scalar that many elements add to. It is reverse mode again, with stages for instructions. The
// gradient in each staged node is complete once all its users have been seen, and is then pulled back through the stage
// that made it, to what that stage read: x, other staged nodes, and gathers. A gather and a scatter-add are each
// other's derivative, and so are a sum and a broadcast.
import { ENTRIES } from '../data/layouts.js';
import { fail } from '../errors.js';
import { ELEMENT_INDEX, operation, over, stopped, uniformNumber } from '../expression/build.js';
import { withCheckpoints } from '../expression/checkpoints.js';
import { entrywise } from '../expression/entrywise.js';
import { gatherNode } from '../expression/gather.js';
import { elementwiseOperands, isBuiltFrom, originOf, rewrite, sourcesOf } from '../expression/graph.js';
import { elementOf, filled, ifBelow, indexing } from '../expression/indexing.js';
import { closeLoop, isInLoop, reductionOf } from '../expression/loops.js';
import {
  isStaged,
  type AtomicSumNode,
  type Domain,
  type GatherGradientNode,
  type GatherNode,
  type GradientNode,
  type LiveMaskNode,
  type Node,
  type ReduceByIndexNode,
  type ReduceNode,
  type Reducing,
  type StagedNode,
} from '../expression/node.js';
import { isBroadcast, spaceOf } from '../expression/space.js';
import {
  countStagedNodes,
  isReduction,
  oneSegment,
  pairsOf,
  reduceByIndexNode,
  reduceNode,
  scatterAddNode,
  storeNode,
  wholeDomain,
} from '../expression/staged-nodes.js';
import { hasNoValue, invalidWhereMissing, withoutFlags } from '../expression/validity.js';
import { postOrder, synthesized } from '../graph.js';
import { range } from '../integers.js';
import { REDUCERS } from '../ir/reducers.js';
import { divide, equals, ifElse, isZero, sum, sumOf, times } from '../ir/terms.js';
import { isInteger, NO_INDEX } from '../ir/types.js';
import { cotangentsOf, mapCotangents, totalOf, weighted, type Cotangent, type Seeded } from './cotangents.js';
import { derivatives, isOpaqueToGradient, marked, substitute, tapped, tapsOf } from './variables.js';

const entryOf = (whole: Node, k: number): Node => operation('entry', 'scalar', [whole], ([entries]) => [entries[k]]);

const liveMask = (gradient: Node, domain: Domain): LiveMaskNode => ({
  tag: 'liveMask',
  name: 'gradient',
  shape: gradient.shape,
  ...over([gradient]),
  domain,
});

/** The one element of the scalar itself. */
const ROOT: Domain = { count: 1, liveCounts: [] };

class Pullback {
  readonly #x: Node;
  /** Gradients, which are constants while they are pulled back. */
  readonly #seeds = new Set<Node>();
  readonly #arrived = new Map<Node, Cotangent[]>();
  readonly #depends: (node: Node) => boolean;

  constructor(x: Node) {
    this.#x = x;
    const isEnd = (node: Node): boolean =>
      this.#isVariable(node) || node.tag === 'stopGradient' || this.#seeds.has(node) || isInteger(node.type);
    this.#depends = synthesized<Node, boolean>(
      (node) => (isEnd(node) ? [] : sourcesOf(node)),
      (node, others) => this.#isVariable(node) || others.includes(true),
    );
  }

  /** An earlier gradient may have made copies of x, and those are x too. */
  #isVariable(node: Node): boolean {
    return originOf(node) === originOf(this.#x);
  }

  /** Whether a node has x from other elements. */
  readonly crosses = (node: Node): boolean =>
    !this.#isVariable(node) &&
    this.#depends(node) &&
    (isStaged(node) || (node.tag === 'gather' && this.#depends(node.source)));

  /** All such nodes in an expression, each after those that it is made from. */
  crossingsIn(root: Node): Node[] {
    return postOrder([root], (node) => (!this.#isVariable(node) && this.#depends(node) ? sourcesOf(node) : [])).filter(
      this.crosses,
    );
  }

  cotangentOf(node: Node): Cotangent | undefined {
    const all = this.#arrived.get(node);
    return all && mapCotangents(all, totalOf);
  }

  /** Sends the gradients in what a stage computes on to what it reads. */
  throughStage(stage: readonly Seeded[], domain: Domain): void {
    const isRead = (node: Node): boolean => this.#isVariable(node) || this.crosses(node);
    const isGathered = (node: Node): node is GatherNode => !this.#isVariable(node) && node.tag === 'gather';
    const values = stage.map(([value]) => value);
    const reads = postOrder(values, (node) => (isRead(node) || !this.#depends(node) ? [] : node.operands)).filter(
      isRead,
    );
    const gathers = reads.filter(isGathered);
    const scalarWith = (marks: Map<Node, Node>): Node =>
      totalOf(substitute(values, marks).map((value, k) => weighted([value, stage[k][1]])));

    const gatheredInLoops = new Set(gathers.filter(isInLoop).map(({ source }) => source));
    for (const source of gatheredInLoops) {
      if (!spaceOf(source).count) continue;
      const token = {};
      const taps = new Map(
        gathers.filter((gather) => gather.source === source).map((gather) => [gather, tapped(gather, token)]),
      );
      this.#send(source, cotangentOfTaps(scalarWith(taps), token, source, domain));
    }

    const others = reads.filter((read) => !isGathered(read) || !gatheredInLoops.has(read.source));
    const marks = others.map(marked);
    const isRoot = domain === ROOT;
    const replacements = new Map(
      others.map((read, k) => [read, isRoot && isStaged(read) ? withoutFlags(marks[k]) : marks[k]]),
    );
    const cotangents = cotangentsOf(scalarWith(replacements), marks, isRoot);
    others.forEach((read, k) => {
      if (isGathered(read)) return;
      const toRead = ([node]: Node[]): Node =>
        isRoot
          ? node
          : isBroadcast(read)
            ? reduceNode('sum', 'sum', 'value', node, oneSegment(domain))
            : liveMask(node, domain);
      this.#send(read, mapCotangents([cotangents[k]], toRead));
    });
    for (const source of new Set(gathers.map((gather) => gather.source).filter((next) => !gatheredInLoops.has(next)))) {
      const positions = range(others.length).filter((k) =>
        gathers.some((gather) => gather === others[k] && gather.source === source),
      );
      const toSource = (nodes: Node[]): Node =>
        scatterAddNode(
          nodes.map((terms, n) => [terms, others[positions[n]].operands[0]]),
          domain,
          spaceOf(source).count!,
        );
      this.#send(
        source,
        mapCotangents(
          positions.map((k) => cotangents[k]),
          toSource,
        ),
      );
    }
  }

  /** The same for the stage that makes a staged node. */
  into(node: StagedNode, cotangent: Cotangent): void {
    const { count, domain, operands } = node;
    const stored = mapCotangents([cotangent], ([value]) => storeNode(value, wholeDomain(count)));
    this.#seeds.add(stored.gradient).add(stored.reached);
    const gatheredAt = (index: Node): Cotangent => mapCotangents([stored], ([source]) => gatherNode(source, index, 0));
    const seedAt = (index: Node): Cotangent => (count === 1 ? cotangent : gatheredAt(index));
    switch (node.tag) {
      case 'store':
        return this.throughStage([[operands[0], cotangent]], domain);
      case 'reduceByIndex':
        return this.throughStage(termsThatCountByIndex(node, seedAt), domain);
      case 'atomicSum':
        return this.throughStage([[weightedTermsOf(node, gatheredAt), whereAnyIsReached(stored, count)]], domain);
      case 'gatherGradient':
        return this.throughStage([[rateAlong(node, gatheredAt), whereAnyIsReached(stored, count)]], domain);
      case 'reduce':
        return this.throughStage(termsThatCountInSegments(node, seedAt), domain);
    }
  }

  /** The source of a gather may be a formula's input, which passes the gradient on to what it was given. */
  #send(to: Node, cotangent: Cotangent): void {
    if (to.type === 'complex') fail('type', `gradient cannot pass through a complex ${to.name}. Use real data.`);
    if (to.tag === 'input' && !this.#isVariable(to)) return this.#send(to.operands[0], cotangent);
    const key = this.#isVariable(to) ? this.#x : to;
    if (!this.#arrived.has(key)) this.#arrived.set(key, []);
    this.#arrived.get(key)!.push(cotangent);
  }
}

/** The cotangent of a source that is gathered from in a loop. */
function cotangentOfTaps(scalar: Node, token: object, source: Node, domain: Domain): Cotangent {
  const [gradient, reached] = (['gradient', 'reached'] as const).map((yields): GatherGradientNode => ({
    tag: 'gatherGradient',
    name: 'gradient',
    shape: source.shape,
    ...over([scalar]),
    type: 'f32',
    yields,
    domain,
    count: spaceOf(source).count!,
    token,
  }));
  return { gradient, reached: withoutFlags(reached) };
}

/** The terms of one element of an atomic sum, each weighted by the gradient in its target. Rounding counts as no change. */
function weightedTermsOf(
  { operands: [terms, index, counter], count }: AtomicSumNode,
  seedAt: (target: Node) => Cotangent,
): Node {
  const each = weighted([ifBelow(index, uniformNumber(count), terms, 0), seedAt(index)]);
  return closeLoop(counter, [each], reductionOf('sum', each));
}

/**
 * A weight of 1 that counts only if some target is reached, or has an invalid gradient. Otherwise an element whose loop is
 * overrun would spoil a gradient that it has no part in.
 */
function whereAnyIsReached({ gradient, reached }: Cotangent, count: number): Cotangent {
  const marks = [stopped(reached), hasNoValue(stopped(gradient))];
  const ofTarget = operation('gradient', 'scalar', marks, (entries) => [sumOf(entries.flat())]);
  return {
    gradient: filled('scalar', 'f32', 1),
    reached: reduceNode('sum', 'sum', 'value', ofTarget, oneSegment(wholeDomain(count))),
  };
}

/** The gradient in a source, weighted by a direction, is the scalar's rate of change as the source moves that way. */
function rateAlong(gradient: GatherGradientNode, directionAt: (index: Node) => Cotangent): Node {
  const distance = marked(filled('scalar', 'f32', 0));
  const taps = tapsOf(gradient);
  const moved = (tap: Node): Node => {
    const direction = directionAt(tap.operands[1]);
    return entrywise(
      'gradient',
      [tap, distance, direction.gradient, stopped(direction.reached)],
      ([at, by, way, reached]) => sum(at, ifElse(isZero(reached), 0, times(by, way))),
    );
  };
  const [scalar] = rewrite(
    gradient.operands,
    (rebuilt, original) => (taps.includes(original) ? moved(rebuilt) : rebuilt),
    isOpaqueToGradient,
  );
  return derivatives('scalar', scalar, [distance], 1);
}

/**
 * The terms of a reduction whose derivative is 1, each with the gradient in its result. For an extreme, `chosenFor` gives
 * the element that is chosen for an entry of that result.
 */
function termsThatCount(
  { reducer }: Reducing,
  terms: Node,
  seed: Cotangent,
  chosenFor: (entry: Node) => Node,
): Seeded[] {
  if (REDUCERS[reducer].derivative === 'every term') return [[terms, seed]];
  return range(ENTRIES[terms.shape]).map((k) => {
    const entry = entryOf(terms, k);
    const isOther = indexing([chosenFor(entry), ELEMENT_INDEX], (x, y) => ifElse(equals(x, y), 0, 1));
    return [
      ifBelow(isOther, filled('scalar', 'u32', 1), entry, 0),
      mapCotangents([seed], ([whole]) => entryOf(whole, k)),
    ];
  });
}

function termsThatCountInSegments(node: ReduceNode, seedAt: (segment: Node) => Cotangent): Seeded[] {
  const segment = indexing([ELEMENT_INDEX, uniformNumber(node.length)], divide);
  const chosenFor = (entry: Node): Node =>
    elementOf(reduceNode(node.name, node.reducer, 'index', entry, node), segment);
  return termsThatCount(node, node.operands[0], seedAt(segment), chosenFor);
}

function termsThatCountByIndex(node: ReduceByIndexNode, seedAt: (target: Node) => Cotangent): Seeded[] {
  const { name, reducer, domain, count } = node;
  return pairsOf(node).flatMap(([terms, index]) => {
    const chosenFor = (entry: Node): Node =>
      gatherNode(
        reduceByIndexNode(name, { reducer, yields: 'index' }, [[entry, index]], domain, count),
        index,
        NO_INDEX,
      );
    return termsThatCount(node, terms, seedAt(index), chosenFor).map(([value, seed]): Seeded => [
      ifBelow(index, uniformNumber(count), value, 0),
      seed,
    ]);
  });
}

/** The gradient of a scalar that x reaches only through integers. Like any other, it has no value where the scalar has none. */
const zeroWhereValid = ({ shape }: Node, scalar: Node): Node =>
  operation('gradient', shape, [stopped(invalidWhereMissing(scalar))], () => range(ENTRIES[shape]).fill(0), {
    type: 'f32',
  });

/** Whether an expression depends on `x` through other elements. */
export const crossesElements = (node: Node, x: Node): boolean => new Pullback(x).crossingsIn(node).length > 0;

/** The gradient of a scalar that is made of reductions over `x`. For a scalar with a value for each element, it gives nothing. */
export function gradientAcrossStages(scalar: Node, x: Node): GradientNode | undefined {
  countStagedNodes([scalar]);
  const written = new Pullback(x);
  const crossings = written.crossingsIn(scalar);
  const reducesVariable = (node: Node): boolean =>
    (isReduction(node) || node.tag === 'gradient') && node !== x && isBuiltFrom(node, x);
  const isTotal =
    isBroadcast(scalar) &&
    (crossings.length ? crossings.some(isReduction) : postOrder([scalar], elementwiseOperands).some(reducesVariable));
  if (!isTotal) {
    if (!crossings.length) return undefined;
    const gathers = postOrder([scalar], elementwiseOperands).find(written.crosses)!.tag === 'gather';
    fail(
      'shape',
      `The scalar of gradient has a value for each element, and has x through a ${gathers ? 'gather' : 'sum across the batch'}, which many elements share. For the gradient of their total, pass sum(scalar). For each element's own, use the ${gathers ? 'gather' : 'sum'} itself as x.`,
    );
  }
  const [pullback, root] = [new Pullback(x), withCheckpoints(scalar)];
  pullback.throughStage([[root]], ROOT);
  for (const node of pullback.crossingsIn(root).filter(isStaged).toReversed()) {
    const cotangent = pullback.cotangentOf(node);
    if (cotangent) pullback.into(node, cotangent);
  }
  const gradient =
    pullback.cotangentOf(x)?.gradient ?? (crossings.length ? filled(x.shape, 'f32', 0) : zeroWhereValid(x, scalar));
  return {
    tag: 'gradient',
    name: 'gradient',
    shape: x.shape,
    operands: [gradient],
    type: 'f32',
    scheduler: scalar.scheduler,
    scalar,
    variable: x,
  };
}
