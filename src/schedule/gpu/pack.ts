// A stage may read more buffers than a device has bindings, and its caller cannot see where the stages are cut. What it
// reads of the smallest is then copied into one buffer first.
import { pack } from '../../data/packing.js';
import { denseView, spanOf, type View } from '../../data/view.js';
import { roundDown, roundUp } from '../../integers.js';
import { ALIGNMENT } from '../../wgsl/bindings.js';
import { withOperands, type Kernel } from '../../wgsl/kernel.js';
import { INDICES } from '../formats.js';
import { wordKernel } from './word-kernel.js';

/** For each buffer that a kernel only reads, the words that hold all that it reads there. The fewest come first. */
function readOnlyIn({ operands }: Kernel): View[] {
  const buffers = new Set(operands.map(({ view }) => view.buffer));
  for (const { view, written } of operands) if (written) buffers.delete(view.buffer);
  const all = [...buffers].map((buffer): View => {
    const views = operands.map(({ view }) => view).filter((view) => view.buffer === buffer);
    const offset = roundDown(Math.min(...views.map((view) => view.offset)), ALIGNMENT);
    const end = roundUp(Math.max(...views.map((view) => spanOf(view)[1])), 4);
    return { ...denseView(buffer, (end - offset) / 4, INDICES), offset, parent: views[0].parent ?? views[0] };
  });
  return all.toSorted((x, y) => x.count - y.count);
}

/** Kernels that do the work of `kernel` within `bindings` buffers, if a copy of at most `capacity` bytes allows that. */
export function packed(kernel: Kernel, bindings: number, capacity: number, words: (count: number) => View): Kernel[] {
  const excess = new Set(kernel.operands.map(({ view }) => view.buffer)).size - bindings;
  if (excess <= 0) return [kernel];
  const sources = readOnlyIn(kernel).slice(0, excess + 1);
  const { offsets: firsts, size } = pack(
    sources.map(({ count }) => count),
    4,
  );
  if (sources.length <= excess || 4 * size > capacity) return [kernel];

  const parent = words(size);
  const copies = sources.map((source, k) =>
    wordKernel(source.count, { source: [source, 'read'], pack: [parent, 'write'] }, { first: firsts[k] }, [
      'pack[params.first + t] = source[t];',
    ]),
  );
  const moved = (view: View): View => {
    const k = sources.findIndex(({ buffer }) => buffer === view.buffer);
    return k < 0
      ? view
      : { ...view, parent, buffer: parent.buffer, offset: view.offset - sources[k].offset + 4 * firsts[k] };
  };
  return [...copies, withOperands(kernel, (operand) => ({ ...operand, view: moved(operand.view) }))];
}
