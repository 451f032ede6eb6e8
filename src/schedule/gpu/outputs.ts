// The last stages of a job, which write its outputs: one for each count among them, and then the scatters.
import { plainElement } from '../../data/elements.js';
import { findLayout } from '../../data/layouts.js';
import { checkNoOverlap, collides } from '../../data/overlap.js';
import { isView, type Stored } from '../../data/stored.js';
import type { View } from '../../data/view.js';
import { fail } from '../../errors.js';
import { toView } from '../../expression/arguments.js';
import { uniformNumber } from '../../expression/build.js';
import { sourcesOf } from '../../expression/graph.js';
import { indexing } from '../../expression/indexing.js';
import { isStaged, type Node } from '../../expression/node.js';
import type { Scheduler } from '../../expression/scheduler.js';
import { requireCount } from '../../expression/space.js';
import { postOrder } from '../../graph.js';
import { ifElse, lessThan, sum } from '../../ir/terms.js';
import { scalarTypeOf } from '../../ir/types.js';
import { INDICES } from '../formats.js';
import { Plan } from '../plan.js';
import { GpuBackend } from './backend.js';
import { scatterKernels, type Waiting } from './scatter.js';

interface JobOutput {
  readonly value: Node;
  readonly into: View;
  readonly indices?: Node;
  readonly elements: number;
}

function outputOf(value: Node, out: Node): JobOutput {
  const [into, indices] = out.tag === 'scatter' ? [out.target, out.indices] : [toView('out', out)];
  return {
    value,
    into,
    indices,
    elements: indices ? requireCount('What scatter writes', [value, indices]) : into.count,
  };
}

interface Stage {
  readonly nodes: readonly Node[];
  readonly outs: View[];
  readonly liveCount?: Stored;
}

const readsOf = ({ nodes }: Stage): View[] =>
  postOrder(nodes, (node) => (isStaged(node) ? [] : sourcesOf(node))).flatMap((node) =>
    node.tag === 'load' && isView(node.source) ? [node.source] : [],
  );

/** A stage that reads what another writes goes first. */
function inOrder(stages: readonly Stage[]): Stage[] {
  if (stages.length < 2) return [...stages];
  const spoils = (stage: Stage, other: Stage): boolean =>
    other !== stage && readsOf(other).some((read) => stage.outs.some((out) => collides(out, read, false)));
  const first =
    stages.find((stage) => !stages.some((other) => spoils(stage, other))) ??
    fail(
      'overlap',
      'Outputs of different counts each overwrite what the other reads. Write one of them to other bytes.',
    );
  return [first, ...inOrder(stages.filter((stage) => stage !== first))];
}

/** Room for the values of all scatters to one target. They wait in its own layout, so that they are encoded once. */
function waitingFor(backend: GpuBackend, all: readonly JobOutput[]): Waiting {
  const [{ into: target, elements }] = all;
  const other = all.find((output) => output.elements !== elements);
  if (other)
    fail(
      'length',
      `Two scatters to one batch have ${elements} and ${other.elements} elements. Give them one count, or a job each.`,
    );
  const { layout, element } = target;
  const format = {
    layout: layout.planar ? findLayout('packed') : layout,
    element: element.bytes < 4 ? plainElement(scalarTypeOf(element.numberType)) : element,
  };
  const [values, indices] = backend.allocate(all.length * elements, [format, INDICES]);
  return { target, values, indices, elements };
}

export const jobKernels: Scheduler['kernels'] = (nodes, outs, method, scratch, count) => {
  const backend = new GpuBackend(method, scratch);
  const outputs = nodes.map((value, k) => outputOf(value, outs[k]));
  outputs.forEach(({ into, indices }, k) => {
    for (const earlier of outputs.slice(0, k))
      if (!indices || !earlier.indices || earlier.into !== into) checkNoOverlap(into, earlier.into, false);
  });
  const scattered = outputs.filter(({ indices }) => indices);
  const plan = new Plan(
    backend,
    [...nodes, ...scattered.map(({ indices }) => indices!)],
    [...outputs.map(({ into }) => into.element.numberType), ...scattered.map(() => 'u32' as const)],
    count,
  );

  const scattersTo = (target: View): JobOutput[] => scattered.filter(({ into }) => into === target);
  const waiting = [...new Set(scattered.map(({ into }) => into))].map((target) =>
    waitingFor(backend, scattersTo(target)),
  );
  const writes = [
    ...outputs.filter(({ indices }) => !indices),
    ...waiting.flatMap(({ target, values, indices: stored, elements }) =>
      scattersTo(target).flatMap(({ value, indices }, k) => {
        const plusOne = indexing([indices!, uniformNumber(target.count)], (at, end) =>
          ifElse(lessThan(at, end), sum(at, 1), 0),
        );
        return [value, plusOne].map((node, n) => ({
          value: node,
          into: backend.part([values, stored][n], k * elements, elements),
        }));
      }),
    ),
  ];
  function stageOf(elements: number): Stage {
    const ofCount = writes.filter(({ into }) => into.count === elements);
    const values = ofCount.map(({ value }) => value);
    return {
      nodes: plan.stages.masked(values),
      outs: ofCount.map(({ into }) => into),
      liveCount: plan.liveCount.of(values, elements),
    };
  }
  const counts = [...new Set(outputs.map(({ elements }) => elements))];
  if (counts.length > 1 && (count ? !plan.liveCount.limitsTerms : !plan.hasStagedNodes && !scattered.length)) {
    fail('length', `The outputs have ${counts[0]} and ${counts[1]} elements. Give them one count.`);
  }
  for (const stage of inOrder(counts.map(stageOf))) plan.stages.compute(stage.nodes, stage.outs, stage.liveCount);

  for (const scatters of waiting.filter(({ target }) => target.count)) {
    backend.kernels.push(...scatterKernels(scatters, backend.words(scatters.target.count)));
  }
  return backend.kernels;
};
