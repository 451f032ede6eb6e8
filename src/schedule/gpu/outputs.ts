// The kernels of a job: its staged nodes, then the stages that write its outputs, and then the scatters.
import { plainElement } from '../../data/elements.js';
import { findLayout } from '../../data/layouts.js';
import { checkNoOverlap, collides } from '../../data/overlap.js';
import type { View } from '../../data/view.js';
import { fail } from '../../errors.js';
import { toLiveView } from '../../expression/arguments.js';
import { endOf, storedCopyOf } from '../../expression/gather.js';
import { rewrite, withoutInputs } from '../../expression/graph.js';
import { indexing } from '../../expression/indexing.js';
import { isStaged, type Node, type ScatterNode } from '../../expression/node.js';
import type { Scheduler } from '../../expression/scheduler.js';
import { commonSpace, domainOf, spaceOf } from '../../expression/space.js';
import { indexOrNone } from '../../expression/validity.js';
import { ifElse, lessThan, sum } from '../../ir/terms.js';
import { scalarTypeOf } from '../../ir/types.js';
import { viewOf } from '../../kernels/formula.js';
import { outputStages, type Write } from '../../kernels/outputs.js';
import { INDICES } from '../formats.js';
import { CountOption } from '../live-count.js';
import { createStages, planStages } from '../plan.js';
import { GpuBackend } from './backend.js';
import { scatterKernels, type Waiting } from './scatter.js';

interface JobOutput {
  readonly value: Node;
  readonly into: View;
  readonly scatter?: ScatterNode;
  readonly elements: number;
}

function outputOf(value: Node, out: Node): JobOutput {
  if (out.tag !== 'scatter') {
    const into = toLiveView('out', out);
    return { value, into, elements: into.count };
  }
  return {
    value,
    into: viewOf(out.target.source),
    scatter: out,
    elements: domainOf('What scatter writes', [value, out.indices]).count,
  };
}

/** A gradient computes some of its scalar again as the outputs are written. What that gathers from an output is copied first. */
function withGathersProtected(nodes: readonly Node[], outs: readonly View[]): Node[] {
  const protect = (node: Node): Node => {
    const source = node.tag === 'gather' && withoutInputs(node.source);
    const isWritten =
      source && source.tag === 'load' && outs.some((out) => collides(out, viewOf(source.source), false));
    return isWritten ? { ...node, source: storedCopyOf(source) } : node;
  };
  const isOpaque = (node: Node): boolean => isStaged(node) || node.tag === 'gradient';
  return rewrite(nodes, (node) => (node.tag === 'gradient' ? rewrite([node], protect, isStaged)[0] : node), isOpaque);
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

/** The writes that leave the values and the indices of the scatters to one target where they wait. */
function writesOf(
  backend: GpuBackend,
  scatters: readonly JobOutput[],
  { values, indices, elements }: Waiting,
  option: CountOption,
): Write[] {
  return scatters.flatMap(({ value, scatter }, k) => {
    const both = [value, scatter!.indices];
    const liveCounts = [...commonSpace(both.map(spaceOf)).liveCounts, ...option.on(both, elements)];
    const plusOne = indexing([indexOrNone(scatter!.indices), endOf(scatter!.target)], (at, end) =>
      ifElse(lessThan(at, end), sum(at, 1), 0),
    );
    return [
      { node: value, into: backend.part(values, k * elements, elements), liveCounts },
      { node: plusOne, into: backend.part(indices, k * elements, elements), liveCounts, isScratch: true },
    ];
  });
}

export const jobKernels: Scheduler['kernels'] = (nodes, outs, method, scratch, count) => {
  const backend = new GpuBackend(method, scratch);
  const outputs = nodes.map((value, k) => outputOf(value, outs[k]));
  outputs.forEach(({ into, scatter }, k) => {
    for (const earlier of outputs.slice(0, k))
      if (!scatter || !earlier.scatter || earlier.into !== into) checkNoOverlap(into, earlier.into, false);
  });
  const [direct, scattered] = [outputs.filter(({ scatter }) => !scatter), outputs.filter(({ scatter }) => scatter)];
  const option = new CountOption(count, [...nodes, ...scattered.map(({ scatter }) => scatter!.indices)]);
  const byTarget = [...new Set(scattered.map(({ into }) => into))].map((target) =>
    scattered.filter(({ into }) => into === target),
  );
  const waiting = byTarget.map((scatters) => waitingFor(backend, scatters));
  const writes: Write[] = [
    ...direct.map(({ value, into, elements }) => ({ node: value, into, liveCounts: option.on([value], elements) })),
    ...byTarget.flatMap((scatters, k) => writesOf(backend, scatters, waiting[k], option)),
  ];

  const stages = createStages(backend, option);
  const protectedNodes = withGathersProtected(
    writes.map(({ node }) => node),
    direct.map(({ into }) => into),
  );
  const planned = planStages(
    stages,
    writes.map((write, k) => ({ ...write.into, ...write, node: protectedNodes[k] })),
  );
  for (const stage of outputStages(planned, stages.compile))
    backend.compute(stage.compiled, stage.outs, stage.liveCounts);
  for (const scatters of waiting.filter(({ target }) => target.count)) {
    backend.kernels.push(...scatterKernels(scatters, backend.words(scatters.target.count)));
  }
  return backend.kernels;
};
