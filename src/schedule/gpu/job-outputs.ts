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
  /** Those of what is computed, and the job's `count` if it applies. Those of `into` are not among them. */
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
    const computed = out.tag === 'scatter' ? [value, out.indices] : [value];
    const elements = out.tag === 'scatter' ? domainOf('What scatter writes', computed).count : into.count;
    const liveCounts = [...commonSpace(computed.map(spaceOf)).liveCounts, ...option.on(computed, elements)];
    const output = { value, into, elements, liveCounts };
    if (out.tag === 'scatter') byTarget.set(into, [...(byTarget.get(into) ?? []), { ...output, scatter: out }]);
    else direct.push(output);
  });
  byTarget.forEach(checkOneCount);
  return { direct, byTarget: [...byTarget.values()], option };
}
