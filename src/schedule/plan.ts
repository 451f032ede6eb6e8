// Cuts expressions at their staged nodes, and has those computed in order. Nodes that need none of each other, and that
// group the same elements in the same way, share their stages. So the centroids of two clouds take one pass over the
// points.
import type { Format } from '../data/elements.js';
import type { Stored } from '../data/stored.js';
import { compile, usedInputsOf } from '../expression/compile.js';
import { sourcesOf } from '../expression/graph.js';
import { ELEMENT_INDEX, invalidWhereAbsent, typed } from '../expression/indexing.js';
import type { StagedInput } from '../expression/inputs.js';
import { isStaged, type Node, type ReduceNode, type StagedNode } from '../expression/node.js';
import type { Backend } from '../expression/scheduler.js';
import { pairsOf } from '../expression/staged-nodes.js';
import { postOrder } from '../graph.js';
import type { NumberType } from '../ir/types.js';
import { accumulatorOf, together } from './accumulator.js';
import { atomicAdditionsOf, sumAtomically } from './atomic-sums.js';
import { formatFor } from './formats.js';
import { LiveCount } from './live-count.js';
import { scatterAdd } from './scatter-add.js';
import { Stages } from './stages.js';
import { reduceStored, reduceTerms, type Tree } from './tree.js';

/** Terms of more instructions than this are printed once. Their arithmetic then hides the wait for their loads. */
const SHORT = 64;

/** A tree gives this many terms 512 invocations, which leave most of a GPU idle. */
const FEW = 2 ** 15;

/** What compiling some expressions on trial shows. A staged node that folds away is never computed, as the energy is not for its gradient. */
interface Probed {
  readonly reads: readonly StagedInput[];
  readonly instructions: number;
  readonly hasLoops: boolean;
}

function probe(nodes: readonly Node[], types: readonly NumberType[]): Probed {
  const compiled = compile(
    nodes.map((node, k) => ({ ...formatFor(node.shape, types[k]), node })),
    'gpu',
  );
  const { instructions } = compiled.program;
  return {
    reads: usedInputsOf(compiled).filter((input) => input.tag === 'staged'),
    instructions: instructions.length,
    hasLoops: instructions.some(({ tag }) => tag === 'loop'),
  };
}

/** A staged node that is needed. Its terms are computed in `type`. */
interface Need<N extends StagedNode = StagedNode> extends Probed {
  readonly node: N;
  readonly type: NumberType;
}

function needOf({ source: node, type: resultType }: StagedInput): Need {
  const { operands } = node;
  const type = node.tag === 'reduce' && node.yields === 'index' ? (operands[0].type ?? 'f32') : resultType;
  const probed =
    node.tag === 'gatherGradient'
      ? probe([atomicAdditionsOf(node, type)], ['u32'])
      : probe(
          operands,
          operands.map((_, k) => (k % 2 ? 'u32' : type)),
        );
  return { ...probed, node, type };
}

/** Whether two nodes can be computed together. */
function areAlike({ node: x }: Need, { node: y }: Need): boolean {
  if (x.count !== y.count) return false;
  if (x.tag === 'reduce' && y.tag === 'reduce') return x.length === y.length;
  if (x.tag === 'scatterAdd' && y.tag === 'scatterAdd') {
    return (
      x.elements === y.elements &&
      x.operands.length === y.operands.length &&
      pairsOf(x).every(([, index], k) => index === pairsOf(y)[k][1])
    );
  }
  return x.tag === 'store' && y.tag === 'store';
}

/** Whether two nodes that are alike are one, as where a formula asks for `sum(x)` twice. */
const areSame = ({ node: x, type }: Need, { node: y, type: otherType }: Need): boolean =>
  type === otherType &&
  (x.tag !== 'reduce' || y.tag !== 'reduce' || (x.reducer === y.reducer && x.yields === y.yields)) &&
  x.operands.every((operand, k) => operand === y.operands[k]);

const having = <Tag extends StagedNode['tag']>(
  tag: Tag,
  group: readonly Need[],
): Need<Extract<StagedNode, { tag: Tag }>>[] =>
  group.filter((need): need is Need<Extract<StagedNode, { tag: Tag }>> => need.node.tag === tag);

/** The needs of some expressions, in groups that are computed together, each after those that it reads. */
function groupsFor(nodes: readonly Node[], types: readonly NumberType[]): Need[][] {
  const needs = new Map<StagedNode, Need>();
  const needsOf = ({ reads }: Probed): Need[] =>
    reads.map((read) => needs.get(read.source) ?? needs.set(read.source, needOf(read)).get(read.source)!);
  const depths = new Map<Need, number>();
  const groups: Need[][] = [];
  for (const need of postOrder(needsOf(probe(nodes, types)), needsOf)) {
    depths.set(need, 1 + Math.max(0, ...needsOf(need).map((other) => depths.get(other)!)));
    const group = groups.find(([other]) => depths.get(other) === depths.get(need) && areAlike(other, need));
    if (group) group.push(need);
    else groups.push([need]);
  }
  return groups.toSorted(([x], [y]) => depths.get(x)! - depths.get(y)!);
}

/** The terms of each node, which always have a value. */
const termsOf = (group: readonly Need[]): Node[] =>
  group.map(({ node, type }) => typed(invalidWhereAbsent(node.operands[0]), type));

const formatsOf = (nodes: readonly Node[]): Format[] => nodes.map(({ shape, type }) => formatFor(shape, type));

export class Plan {
  readonly stages: Stages;
  readonly liveCount: LiveCount;
  readonly hasStagedNodes: boolean;

  /** Computes all that `nodes` need. `types` are what those are computed in. */
  constructor(backend: Backend, nodes: readonly Node[], types: readonly NumberType[], count?: Stored) {
    const staged = postOrder(nodes, sourcesOf).filter(isStaged);
    this.hasStagedNodes = staged.length > 0;
    this.liveCount = new LiveCount(count, staged);
    this.stages = new Stages(backend, this.liveCount);
    for (const group of staged.length ? groupsFor(nodes, types) : []) {
      const distinct = group.filter((need) => group.find((other) => areSame(other, need)) === need);
      const places = this.#compute(distinct);
      for (const need of group)
        this.stages.place(need.node, places[distinct.findIndex((other) => areSame(other, need))]);
    }
  }

  #compute(group: readonly Need[]): Stored[] {
    const { stages } = this;
    const [{ node }] = group;
    const formats = group.map((need) => formatFor(need.node.shape, need.node.type ?? need.type));
    if (!node.count) return stages.backend.allocate(0, formats);
    const liveCount = this.liveCount.of(
      group.flatMap((need) => need.node.operands),
      node.elements,
    );
    switch (node.tag) {
      case 'table':
        return [stages.backend.table(node.values)];
      case 'store':
        return stages.store(termsOf(group), node.count, formats);
      case 'reduce':
        return this.#reduce(having('reduce', group), liveCount);
      case 'scatterAdd':
        return scatterAdd(
          stages,
          having('scatterAdd', group).map((need) => need.node),
          formats,
          liveCount,
        );
      case 'gatherGradient':
        return [sumAtomically(stages, node, formats[0], liveCount)];
    }
  }

  #reduce(group: readonly Need<ReduceNode>[], liveCount?: Stored): Stored[] {
    const [{ node: first, type }] = group;
    const accumulators = group.map((need) => accumulatorOf(need.node, need.node.operands[0].shape, need.type));
    const treatsNumbersAlike =
      type !== 'complex' &&
      group.every((need) => need.node.yields === 'value' && need.node.reducer === first.reducer && need.type === type);
    const tree: Tree = {
      accumulator: together(accumulators),
      ofEachNumber: treatsNumbersAlike ? accumulatorOf(first, 'scalar', type) : undefined,
      segments: first.count,
      length: first.length,
      liveCount,
    };
    const items = termsOf(group).flatMap((terms, k) =>
      group[k].node.yields === 'index' ? [terms, ELEMENT_INDEX] : [terms],
    );
    const isLong = group.reduce((all, { instructions }) => all + instructions, 0) > SHORT;
    // A term with a loop is long work for one invocation already, so each gets its own. So does a long one among few.
    const results =
      group.some(({ hasLoops }) => hasLoops) || (isLong && first.elements <= FEW)
        ? reduceStored(this.stages, tree, this.stages.store(items, first.elements, formatsOf(items), liveCount))
        : reduceTerms(this.stages, tree, items, isLong);
    return accumulators.map(({ formats }) => results.splice(0, formats.length).at(-1)!);
  }
}
