// The last stages of a job, which write its outputs: one for each count among them, and then the scatters.
import { plainElement } from '../../data/elements.js';
import { findLayout } from '../../data/layouts.js';
import { collides, checkNoOverlap } from '../../data/overlap.js';
import type { View } from '../../data/view.js';
import { fail } from '../../errors.js';
import { toView, scalarTypeOf, type Node } from '../../expression/node.js';
import { postOrder } from '../../graph.js';
import type { KernelPlanner } from '../../kernels/task.js';
import { lessThan, ifElse } from '../../math/algebra.js';
import { sum } from '../../paper/program.js';
import { indexing, INDICES, setting } from '../../expression/indexing.js';
import { Plan } from '../plan.js';
import { requireCount, sourcesOf } from '../../expression/staged-nodes.js';
import { GpuBackend } from './backend.js';
import { scatterKernels, type Waiting } from './scatter.js';

/** What `scatter` gives. */
export interface Target extends Node {
  readonly into: View;
  readonly indices: Node;
}

interface Output {
  readonly value: Node;
  readonly into: View;
  readonly indices?: Node;
  readonly elements: number;
}

function outputOf(value: Node, out: unknown): Output {
  const { into = toView('out', out), indices } = Object(out) as Partial<Target>;
  return {
    value,
    into,
    indices,
    elements: indices ? requireCount('What scatter writes', [value, indices]) : into.count,
  };
}

interface Stage {
  readonly nodes: Node[];
  readonly outs: View[];
  readonly limit?: View;
}

const readsOf = ({ nodes }: Stage): View[] =>
  postOrder(nodes, sourcesOf).flatMap(({ view }) => (view && 'buffer' in view ? [view as View] : []));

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
function waitingFor(machine: GpuBackend, all: readonly Output[]): Waiting {
  const [{ into: target, elements }] = all;
  const other = all.find((own) => own.elements !== elements);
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
  const [values, indices] = machine.allocate(all.length * elements, [format, INDICES]);
  return { target, values, indices, elements };
}

export const planKernels: KernelPlanner['kernels'] = (nodes, outs, method, scratch, count) => {
  const machine = new GpuBackend(method, scratch);
  const outputs = nodes.map((value, k) => outputOf(value, outs[k]));
  outputs.forEach(({ into, indices }, k) => {
    for (const earlier of outputs.slice(0, k))
      if (!indices || !earlier.indices || earlier.into !== into) checkNoOverlap(into, earlier.into, false);
  });
  const scattered = outputs.filter(({ indices }) => indices);
  const plan = new Plan(
    machine,
    [...nodes, ...scattered.map(({ indices }) => indices!)],
    [...outputs.map(({ into }) => into.element.numberType), ...scattered.map(() => 'u32' as const)],
    count,
  );

  const scattersTo = (target: View): Output[] => scattered.filter(({ into }) => into === target);
  const waiting = [...new Set(scattered.map(({ into }) => into))].map((target) =>
    waitingFor(machine, scattersTo(target)),
  );
  const writes = [
    ...outputs.filter(({ indices }) => !indices),
    ...waiting.flatMap(({ target, values, indices: stored, elements }) =>
      scattersTo(target).flatMap(({ value, indices }, k) => {
        const plusOne = indexing([indices!, setting(target.count)], (at, end) =>
          ifElse(lessThan(at, end), sum(at, 1), 0),
        );
        return [value, plusOne].map((own, n) => ({
          value: own,
          into: machine.part([values, stored][n], k * elements, elements),
        }));
      }),
    ),
  ];
  function stageOf(elements: number): Stage {
    const own = writes.filter(({ into }) => into.count === elements);
    const values = own.map(({ value }) => value);
    return {
      nodes: plan.cut(values),
      outs: own.map(({ into }) => into),
      limit: plan.limit.on(values, elements) as View | undefined,
    };
  }
  const counts = [...new Set(outputs.map(({ elements }) => elements))];
  if (counts.length > 1 && (count ? !plan.limit.isOnSums : !plan.isShared && !scattered.length)) {
    fail('length', `The outputs have ${counts[0]} and ${counts[1]} elements. Give them one count.`);
  }
  for (const stage of inOrder(counts.map(stageOf))) machine.compute(stage.nodes, stage.outs, stage.limit);

  for (const own of waiting)
    if (own.target.count) machine.kernels.push(...scatterKernels(own, machine.words(own.target.count)));
  return machine.kernels;
};
