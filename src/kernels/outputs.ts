// The last stages of a job, which write its outputs: one for each count among them.
import { checkNoOverlap, collides } from '../data/overlap.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { usedInputsOf, type Compiled, type Output } from '../expression/compile.js';
import type { Node } from '../expression/node.js';
import { spaceOf } from '../expression/space.js';
import { viewOf } from './formula.js';

export interface Write {
  readonly node: Node;
  readonly into: View;
  /** The job's `count`, if it applies. Those of the node and of the batch apply anyway. */
  readonly liveCounts: readonly View[];
  readonly isScratch?: boolean;
}

export interface OutputStage {
  readonly compiled: Compiled;
  readonly outs: readonly View[];
  readonly liveCounts: readonly View[];
}

function liveCountsOf({ node, into, liveCounts }: Write): View[] {
  const space = spaceOf(node);
  const { count = 1 } = space;
  if (count !== into.count && (count !== 1 || space.liveCounts.length)) {
    fail(
      'length',
      `An operand has ${count} elements and the output has ${into.count}. Use equal counts, one element for the whole batch, or sum.`,
    );
  }
  return [...new Set([...space.liveCounts, ...(into.liveCounts ?? []), ...liveCounts])];
}

/** A stage that reads what another writes goes first, so every stage reads a count or a batch as it was before the job. */
function inOrder(stages: readonly OutputStage[]): OutputStage[] {
  const readsOf = ({ compiled, liveCounts }: OutputStage): View[] => [
    ...liveCounts,
    ...usedInputsOf(compiled).flatMap((input) => (input.tag === 'stored' ? viewOf(input.source) : [])),
  ];
  const spoils = (stage: OutputStage, other: OutputStage): boolean =>
    other !== stage && readsOf(other).some((read) => stage.outs.some((out) => collides(out, read, false)));
  const first =
    stages.find((stage) => !stages.some((other) => spoils(stage, other))) ??
    fail(
      'overlap',
      'Outputs of different counts each overwrite what the other reads. Write one of them to other bytes.',
    );
  return stages.length > 1 ? [first, ...inOrder(stages.filter((stage) => stage !== first))] : [first];
}

export function outputStages(writes: readonly Write[], compileStage: (outputs: Output[]) => Compiled): OutputStage[] {
  writes.forEach(({ into }, k) => writes.slice(0, k).forEach((earlier) => checkNoOverlap(into, earlier.into, false)));
  const stages = [...new Set(writes.map(({ into }) => into.count))].map((count): OutputStage => {
    const ofCount = writes.filter(({ into }) => into.count === count);
    const each = ofCount.map(liveCountsOf);
    const liveCounts = each[0].filter((live) => each.every((others) => others.includes(live)));
    const outputs = ofCount.map(({ node, into, isScratch }, k) => ({
      ...into,
      node,
      isScratch,
      onlyWithin: each[k].filter((live) => !liveCounts.includes(live)),
    }));
    return { compiled: compileStage(outputs), outs: ofCount.map(({ into }) => into), liveCounts };
  });
  return inOrder(stages);
}
