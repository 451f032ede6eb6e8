// Scatters whose caller promises that no element writes what another reads or writes. The stage that computes the values
// stores them in the target itself. Where the job's form does not allow that, the usual way gives the same result.
import { collides } from '../../data/overlap.js';
import type { View } from '../../data/view.js';
import { fail } from '../../errors.js';
import { elementwiseOperands, withoutInputs } from '../../expression/graph.js';
import type { Node } from '../../expression/node.js';
import { postOrder } from '../../graph.js';
import { NO_INDEX } from '../../ir/types.js';
import { viewOf } from '../../kernels/formula.js';
import { whole, type Kernel, type Memory, type Operand } from '../../wgsl/kernel.js';
import { block } from '../../wgsl/text.js';
import type { JobOutputs, Scattered } from './job-outputs.js';

/** The batch that a node loads or gathers from. */
function batchReadBy(node: Node): View | undefined {
  const read = node.tag === 'gather' ? withoutInputs(node.source) : node;
  return read.tag === 'load' ? viewOf(read.source) : undefined;
}

/** The expressions that a job computes as it writes its outputs. */
export const lastStageOf = ({ direct, byTarget }: JobOutputs): Node[] => [
  ...direct.map(({ value }) => value),
  ...byTarget.flat().flatMap(({ value, scatter }) => [value, scatter.indices]),
];

/** The loads and gathers of the last stage that read some of `target`. */
export const readsOfTarget = (outputs: JobOutputs, target: View): Node[] =>
  postOrder(lastStageOf(outputs), elementwiseOperands).filter((node) => {
    const view = batchReadBy(node);
    return view && collides(target, view, false);
  });

/** Every live count that the last stage reads: those of the outputs, of their values, and of the sums behind a gradient. */
function liveCountsOfLastStage(outputs: JobOutputs): View[] {
  const ofOutputs = [...outputs.direct, ...outputs.byTarget.flat()].flatMap(({ into, liveCounts }) => [
    ...liveCounts,
    ...(into.liveCounts ?? []),
  ]);
  const ofGradients = postOrder(lastStageOf(outputs), elementwiseOperands).flatMap((node) =>
    node.tag === 'liveMask' ? outputs.option.liveCountsOf(node.domain) : [],
  );
  return [...ofOutputs, ...ofGradients];
}

/** Whether all outputs are one stage, which reads the target only by the target's own numbering of its elements. */
export function writesInPlace(outputs: JobOutputs, scatters: readonly Scattered[]): boolean {
  const [{ into: target, elements }] = scatters;
  const all = [...outputs.direct, ...outputs.byTarget.flat()];
  if (!target.count || !scatters.every(({ scatter }) => scatter.isUnique)) return false;
  if (all.some((output) => output.elements !== elements)) return false;
  return (
    !liveCountsOfLastStage(outputs).some((count) => collides(target, count, false)) &&
    readsOfTarget(outputs, target).every((node) => {
      const view = batchReadBy(node)!;
      return !collides(target, view, true) && (node.tag === 'gather' || view.count === elements);
    })
  );
}

export function brokenPromise(element: number, does: 'reads' | 'writes', target: string, writer?: number): never {
  fail(
    'overlap',
    `scatter has unique, but element ${element} ${does} ${target}, which ${writer === undefined ? 'another element' : `element ${writer}`} writes. Give those two elements different jobs, or leave unique out.`,
  );
}

/** Throws if an element has an index whose target another element writes. */
export function checkAgainstWriters(writers: Uint32Array, indices: ArrayLike<number>, does: 'reads' | 'writes'): void {
  for (let element = 0; element < indices.length; element++) {
    const writer = writers[indices[element]] ?? NO_INDEX;
    if (writer !== NO_INDEX && writer !== element) brokenPromise(element, does, `index ${indices[element]}`, writer);
  }
}

/** The element that writes each of `targets`, given the indices of each scatter. It throws if there are two. */
export function writersOf(all: readonly Uint32Array[], targets: number): Uint32Array {
  const writers = new Uint32Array(targets).fill(NO_INDEX);
  for (const indices of all) indices.forEach((at, element) => (writers[at] = Math.min(writers[at], element)));
  for (const indices of all) checkAgainstWriters(writers, indices, 'writes');
  return writers;
}

/** Tests the promise as far as arrays of indices show it. */
export function checkArrays(outputs: JobOutputs, scatters: readonly Scattered[]): void {
  const [{ into: target, elements }] = scatters;
  const arraysAmong = (indices: readonly Node[]): Uint32Array[] =>
    indices.flatMap((index) => (index.tag === 'table' && index.count === elements ? [index.values] : []));
  const written = arraysAmong(scatters.map(({ scatter }) => scatter.indices));
  if (!written.length || scatters.some(({ liveCounts }) => liveCounts.length)) return;
  const writers = writersOf(written, target.count);
  const read = readsOfTarget(outputs, target).flatMap((node) => (node.tag === 'gather' ? node.operands[0] : []));
  for (const indices of arraysAmong(read)) checkAgainstWriters(writers, indices, 'reads');
}

/** One scatter. Its stage stores the index plus one, and then the value, to views that are in no buffer. */
export interface InPlace {
  readonly target: View;
  readonly values: View;
  readonly indices: View;
}

/** The same kernel, which keeps each index in a local and stores each value in its target. */
export function storingInPlace(kernel: Kernel, all: readonly InPlace[]): Kernel {
  const scatterOf = ({ view }: Operand): number => all.findIndex(({ values }) => values.buffer === view.buffer);
  if (kernel.operands.every((operand) => scatterOf(operand) < 0)) return kernel;
  const targets = new Map(all.map(({ target }, k) => [target, { ...whole(`target${k}`, target), written: true }]));
  return {
    ...kernel,
    tileable: false,
    operands: [...kernel.operands.filter((operand) => scatterOf(operand) < 0), ...targets.values()],
    print(memory) {
      const store: Memory['store'] = (operand, index, values) => {
        const k = scatterOf(operand);
        if (k < 0) return memory.store(operand, index, values);
        if (operand.view === all[k].indices) return [`to${k} = ${values[0]};`];
        return block(`if (to${k} != 0u)`, memory.store(targets.get(all[k].target)!, `(to${k} - 1u)`, values));
      };
      const text = kernel.print({ ...memory, store });
      return { ...text, body: [all.map((_, k) => `var to${k} = 0u;`).join(' '), ...text.body] };
    },
  };
}
