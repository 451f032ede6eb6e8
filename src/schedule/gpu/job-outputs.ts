// The outputs of a job, each a batch or a scatter, and the scatters grouped by their target.
import { checkNoOverlap } from '../../data/overlap.js';
import type { View } from '../../data/view.js';
import { fail } from '../../errors.js';
import { toLiveView } from '../../expression/arguments.js';
import type { Node, ScatterNode } from '../../expression/node.js';
import { commonSpace, domainOf, spaceOf } from '../../expression/space.js';
import { viewOf } from '../../kernels/formula.js';
import { CountOption } from '../live-count.js';

export interface JobOutput {
  readonly value: Node;
  readonly into: View;
  readonly elements: number;
  /** Those of the value and of a batch that it is written to apply as well. */
  readonly liveCounts: readonly View[];
}

export interface Scattered extends JobOutput {
  readonly scatter: ScatterNode;
}

export interface JobOutputs {
  readonly direct: readonly JobOutput[];
  /** The scatters to one target have the same number of elements. */
  readonly byTarget: readonly (readonly Scattered[])[];
  readonly option: CountOption;
}

function checkOneCount([{ elements }, ...others]: readonly Scattered[]): void {
  const other = others.find((output) => output.elements !== elements);
  if (other)
    fail(
      'length',
      `Two scatters to one batch have ${elements} and ${other.elements} elements. Give them one count, or a job each.`,
    );
}

export function jobOutputsOf(nodes: readonly Node[], outs: readonly Node[], count: View | undefined): JobOutputs {
  const views = outs.map((out) => (out.tag === 'scatter' ? viewOf(out.target.source) : toLiveView('out', out)));
  views.forEach((into, k) => {
    views.slice(0, k).forEach((earlier, n) => {
      if (outs[k].tag !== 'scatter' || outs[n].tag !== 'scatter' || earlier !== into)
        checkNoOverlap(into, earlier, false);
    });
  });
  const option = new CountOption(count, [
    ...nodes,
    ...outs.flatMap((out) => (out.tag === 'scatter' ? out.indices : [])),
  ]);
  const direct: JobOutput[] = [];
  const byTarget = new Map<View, Scattered[]>();
  outs.forEach((out, k) => {
    const [value, into] = [nodes[k], views[k]];
    if (out.tag !== 'scatter')
      return void direct.push({ value, into, elements: into.count, liveCounts: option.on([value], into.count) });
    const both = [value, out.indices];
    const elements = domainOf('What scatter writes', both).count;
    const liveCounts = [...commonSpace(both.map(spaceOf)).liveCounts, ...option.on(both, elements)];
    byTarget.set(into, [...(byTarget.get(into) ?? []), { value, into, elements, liveCounts, scatter: out }]);
  });
  byTarget.forEach(checkOneCount);
  return { direct, byTarget: [...byTarget.values()], option };
}
