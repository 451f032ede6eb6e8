// Cuts expressions at their staged nodes, and has those computed in order. Nodes that need none of each other, and that
// group the same elements in the same way, share their stages. So the centroids of two clouds take one pass over the
// points.
import { memoized } from '../cache.js';
import type { Stored } from '../data/stored.js';
import type { View } from '../data/view.js';
import { withCheckpoints } from '../expression/checkpoints.js';
import type { Output } from '../expression/compile.js';
import { typed } from '../expression/indexing.js';
import type { StagedInput } from '../expression/inputs.js';
import { isAtomic, type Node, type ReduceNode, type StagedNode } from '../expression/node.js';
import type { Backend, Flagged } from '../expression/scheduler.js';
import { countStagedNodes, pairsOf } from '../expression/staged-nodes.js';
import { postOrder } from '../graph.js';
import type { NumberType } from '../ir/types.js';
import { accumulatorOf, itemOf, together, yieldedOf } from './accumulator.js';
import { atomicAdditionsOf, sumAtomically } from './atomic-sums.js';
import { binElements } from './bin.js';
import { formatFor } from './formats.js';
import { CountOption } from './live-count.js';
import { reduceByIndex } from './by-index.js';
import { stagedReadsOf, Stages } from './stages.js';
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

function probe(stages: Stages, outputs: readonly Output[]): Probed {
  const compiled = stages.compileUnplaced(outputs, 'gpu');
  const { instructions } = compiled.program;
  return {
    reads: stagedReadsOf(compiled),
    instructions: instructions.length,
    hasLoops: instructions.some(({ tag }) => tag === 'loop'),
  };
}

/** A staged node that is needed. Its terms are computed in `type`. */
interface Need<N extends StagedNode = StagedNode> extends Probed {
  readonly node: N;
  readonly type: NumberType;
}

function needOf(stages: Stages, { source: node, type: resultType }: StagedInput): Need {
  const { operands } = node;
  const type = 'reducer' in node && node.yields === 'index' ? (operands[0].type ?? 'f32') : resultType;
  const scratch = (terms: Node, termType: NumberType): Output => ({
    ...formatFor(terms.shape, termType),
    node: terms,
    isScratch: true,
  });
  const outputs = isAtomic(node)
    ? [scratch(atomicAdditionsOf({ node, type }), 'u32')]
    : operands.map((terms, k) => scratch(terms, k % 2 ? 'u32' : type));
  return { ...probe(stages, outputs), node, type };
}

/** Whether two nodes can be computed together. */
function areAlike({ node: x }: Need, { node: y }: Need, option: CountOption): boolean {
  if (x.tag === 'bin' && y.tag === 'bin') return x.domain === y.domain;
  const [live, otherLive] = [x, y].map(({ domain }) => option.liveCountsOf(domain));
  if (x.count !== y.count || x.domain.count !== y.domain.count) return false;
  if (live.length !== otherLive.length || live.some((count) => !otherLive.includes(count))) return false;
  if (x.tag === 'reduce' && y.tag === 'reduce') return x.length === y.length;
  if (x.tag === 'reduceByIndex' && y.tag === 'reduceByIndex') {
    return x.operands.length === y.operands.length && pairsOf(x).every(([, index], k) => index === pairsOf(y)[k][1]);
  }
  if (x.tag === 'gatherGradient' && y.tag === 'gatherGradient') return x.token === y.token;
  return x.tag === y.tag && (x.tag === 'store' || x.tag === 'atomicSum');
}

/** Whether two nodes that are alike are one, as where a formula asks for `sum(x)` twice. */
const areSame = ({ node: x, type }: Need, { node: y, type: otherType }: Need): boolean =>
  type === otherType &&
  (!isAtomic(x) || x === y) &&
  (!('reducer' in x && 'reducer' in y) || x.reducer === y.reducer) &&
  (!('yields' in x && 'yields' in y) || x.yields === y.yields) &&
  x.operands.every((operand, k) => operand === y.operands[k]);

const having = <Tag extends StagedNode['tag']>(
  tag: Tag,
  group: readonly Need[],
): Need<Extract<StagedNode, { tag: Tag }>>[] =>
  group.filter((need): need is Need<Extract<StagedNode, { tag: Tag }>> => need.node.tag === tag);

/** The needs of some expressions, in groups that are computed together, each after those that it reads. */
function groupsFor(stages: Stages, wanted: readonly StagedInput[]): Need[][] {
  const known = memoized<StagedNode, Map<NumberType, Need>>(() => new Map());
  const needsOf = ({ reads }: Pick<Probed, 'reads'>): Need[] =>
    reads
      .filter((read) => !stages.hasPlace(read))
      .map(
        (read) =>
          known(read.source).get(read.type) ?? known(read.source).set(read.type, needOf(stages, read)).get(read.type)!,
      );
  const depths = new Map<Need, number>();
  const levels: Need[][][] = [];
  for (const need of postOrder(needsOf({ reads: wanted }), needsOf)) {
    const depth = needsOf(need).reduce((most, other) => Math.max(most, 1 + depths.get(other)!), 0);
    depths.set(need, depth);
    const group = (levels[depth] ??= []).find(([other]) => areAlike(other, need, stages.option));
    if (group) group.push(need);
    else levels[depth].push([need]);
  }
  return levels.flat();
}

const termsOf = (group: readonly Need[]): Node[] => group.map(({ node, type }) => typed(node.operands[0], type));

function reduceGroup(stages: Stages, group: readonly Need<ReduceNode>[], liveCounts: readonly View[]): Stored[] {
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
    liveCounts,
  };
  const items = group.flatMap((need) => itemOf(need.node, typed(need.node.operands[0], need.type)));
  const isLong = group.reduce((all, { instructions }) => all + instructions, 0) > SHORT;
  const elements = first.domain.count;
  // A term with a loop is long work for one invocation already, so each gets its own. So does a long one among few.
  const results =
    group.some(({ hasLoops }) => hasLoops) || (isLong && elements <= FEW)
      ? reduceStored(
          stages,
          tree,
          stages.store(
            items,
            elements,
            items.map((item) => formatFor(item.shape, item.type)),
            liveCounts,
          ),
        )
      : reduceTerms(stages, tree, items, isLong);
  return yieldedOf(accumulators, results);
}

function computeGroup(stages: Stages, group: readonly Need[]): Flagged[] {
  const [{ node }] = group;
  const formats = group.map((need) => formatFor(need.node.shape, need.node.type ?? need.type));
  if (group.every((need) => !need.node.count)) return stages.backend.allocate(0, formats);
  const liveCounts = stages.option.liveCountsOf(node.domain);
  switch (node.tag) {
    case 'table':
      return [stages.backend.table(node.values)];
    case 'store':
      return stages.store(termsOf(group), node.count, formats, liveCounts);
    case 'reduce':
      return reduceGroup(stages, having('reduce', group), liveCounts);
    case 'reduceByIndex':
      return reduceByIndex(stages, having('reduceByIndex', group), liveCounts);
    case 'bin':
      return binElements(
        stages,
        having('bin', group).map((need) => need.node),
        liveCounts,
      );
    case 'atomicSum':
    case 'gatherGradient':
      return sumAtomically(stages, having(node.tag, group), liveCounts);
  }
}

function computeStaged(stages: Stages, reads: readonly StagedInput[]): void {
  for (const group of groupsFor(stages, reads)) {
    const distinct = group.filter((need) => group.find((other) => areSame(other, need)) === need);
    const places = computeGroup(stages, distinct);
    for (const need of group) stages.place(need.node, places[distinct.findIndex((other) => areSame(other, need))]);
  }
}

export const createStages = (backend: Backend, option: CountOption): Stages =>
  new Stages(backend, option, computeStaged);

/** Computes all the staged nodes that `outputs` need, and gives the outputs as `stages` can then compile them. */
export function planStages<O extends Output>(stages: Stages, outputs: readonly O[]): readonly O[] {
  if (!countStagedNodes(outputs.map(({ node }) => node))) return outputs;
  const planned = outputs.map((output) => ({ ...output, node: withCheckpoints(output.node) }));
  computeStaged(stages, probe(stages, planned).reads);
  return planned;
}
