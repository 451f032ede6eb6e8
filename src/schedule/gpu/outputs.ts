// The kernels of a job: its staged nodes, then the stages that write its outputs, and then the scatters.
import { plainElement, type Format } from '../../data/elements.js';
import { findLayout } from '../../data/layouts.js';
import { collides } from '../../data/overlap.js';
import type { View } from '../../data/view.js';
import { endOf, storedCopyOf } from '../../expression/gather.js';
import { rewrite, withoutInputs } from '../../expression/graph.js';
import { indexing } from '../../expression/indexing.js';
import { isStaged, type Node } from '../../expression/node.js';
import type { Scheduler } from '../../expression/scheduler.js';
import { indexOrNone } from '../../expression/validity.js';
import { ifElse, lessThan, sum } from '../../ir/terms.js';
import { scalarTypeOf } from '../../ir/types.js';
import { viewOf } from '../../kernels/formula.js';
import { outputStages, type Write } from '../../kernels/outputs.js';
import { INDICES } from '../formats.js';
import { createStages, planStages } from '../plan.js';
import { GpuBackend, unboundRecords } from './backend.js';
import { jobOutputsOf, type Scattered } from './job-outputs.js';
import { scatterKernels, type Waiting } from './scatter.js';
import { checkArrays, storingInPlace, writesInPlace, type InPlace } from './unique-scatter.js';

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

/** A value waits in its target's layout, so that it is encoded once. */
const waitingFormats = ({ layout, element }: View): Format[] => [
  {
    layout: layout.planar ? findLayout('packed') : layout,
    element: element.bytes < 4 ? plainElement(scalarTypeOf(element.numberType)) : element,
  },
  INDICES,
];

/** The writes of a scatter's indices plus one, with 0 for none, and of its values. */
function writesOf({ value, scatter, liveCounts }: Scattered, values: View, indices: View): Write[] {
  const plusOne = indexing([indexOrNone(scatter.indices), endOf(scatter.target)], (at, end) =>
    ifElse(lessThan(at, end), sum(at, 1), 0),
  );
  return [
    { node: plusOne, into: indices, liveCounts, isScratch: true },
    { node: value, into: values, liveCounts },
  ];
}

export const jobKernels: Scheduler['kernels'] = (nodes, outs, method, scratch, count) => {
  const backend = new GpuBackend(method, scratch);
  const outputs = jobOutputsOf(nodes, outs, count);
  const { direct, byTarget, option } = outputs;
  const writes = direct.map(({ value, into, liveCounts }): Write => ({ node: value, into, liveCounts }));
  const waiting: Waiting[] = [];
  const inPlace: InPlace[] = [];
  for (const scatters of byTarget) {
    const [{ into: target, elements }] = scatters;
    if (writesInPlace(outputs, scatters)) {
      checkArrays(outputs, scatters);
      for (const scatter of scatters) {
        const [values, indices] = unboundRecords(elements, waitingFormats(target));
        inPlace.push({ target, values, indices });
        writes.push(...writesOf(scatter, values, indices));
      }
    } else {
      const [values, indices] = backend.allocate(scatters.length * elements, waitingFormats(target));
      waiting.push({ target, values, indices, elements });
      scatters.forEach((scatter, k) => {
        const partOf = (all: View): View => backend.part(all, k * elements, elements);
        writes.push(...writesOf(scatter, partOf(values), partOf(indices)));
      });
    }
  }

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
    backend.compute(stage.compiled, stage.outs, stage.liveCounts, (kernel) => storingInPlace(kernel, inPlace));
  for (const scatters of waiting.filter(({ target }) => target.count)) {
    backend.kernels.push(...scatterKernels(scatters, backend.words(scatters.target.count)));
  }
  return backend.kernels;
};
