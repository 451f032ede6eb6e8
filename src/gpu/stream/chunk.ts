// One chunk of a stream: upload a part of each array to a slot, run the program, and read the results back.
import { dataPlacesOf, lengthOf } from '../../data/elements.js';
import { hasPadding } from '../../data/layouts.js';
import type { ArrayOperand } from '../../data/operands.js';
import { pack } from '../../data/packing.js';
import { denseView, type View } from '../../data/view.js';
import type { ArrayProgram } from '../../expression/arrays.js';
import type { Input } from '../../expression/inputs.js';
import { roundDown, roundUp } from '../../integers.js';
import { programKernels } from '../../kernels/oversized.js';
import { ALIGNMENT } from '../../wgsl/bindings.js';
import type { Variant } from '../../wgsl/kernel.js';
import type { Method } from '../../wgsl/product.js';
import type { Scratch } from '../../wgsl/scratch.js';
import { writeBytes } from '../batch/transfer.js';
import { summarizeAdapter } from '../device/adapter.js';
import { bindKernels } from '../device/dispatches.js';
import type { ManagedDevice } from '../device/managed.js';
import type { Slot } from './slots.js';

/** One call, with all that its chunks share. */
export interface Stream extends ArrayProgram {
  readonly managed: ManagedDevice;
  readonly method: Method;
  readonly variant: Variant;
  /** The same for calls that can share a pipeline and its bindings. */
  readonly key: string;
  /** Throws if the call must stop. It runs after each wait, before the arrays are touched. */
  check(): void;
}

const strideOf = ({ layout, element }: ArrayOperand): number => layout.size * element.bytes;

/** The bytes of a slot that each element takes, and those that broadcast inputs take. */
function demandOf({ inputs, outputs, count }: ArrayProgram): [each: number, fixed: number] {
  const total = (arrays: readonly ArrayOperand[]): number => arrays.reduce((sum, array) => sum + strideOf(array), 0);
  const streamed = inputs.filter((input) => input.count === count);
  return [Math.max(total(streamed) / 2, total(outputs)), ((inputs.length - streamed.length) * ALIGNMENT) / 2];
}

/** The elements that fit in a slot of `bytes`. It is a multiple that lets every array start on the alignment. */
export function capacityOf(program: ArrayProgram, bytes: number): number {
  const [each, fixed] = demandOf(program);
  return roundDown(Math.floor((bytes - fixed) / each), ALIGNMENT);
}

/** The arrays one after another in a buffer. */
function viewsOf(arrays: readonly ArrayOperand[], buffer: GPUBuffer, count: number, capacity: number): View[] {
  const views = arrays.map((array) => denseView(buffer, array.count === count ? capacity : 1, array));
  const { offsets } = pack(
    views.map((view) => view.count * view.stride),
    ALIGNMENT,
  );
  return views.map((view, k) => ({ ...view, offset: offsets[k] }));
}

function copyResults(mapped: ArrayBuffer, offset: number, out: ArrayOperand, start: number, count: number): void {
  const { data } = out;
  const size = lengthOf(out);
  const results = new (out.element.Stored as Float32ArrayConstructor)(mapped, offset, count * size);
  if (!hasPadding(out.layout)) return data.set(results, start * size);
  const places = dataPlacesOf(out);
  for (let at = 0, to = start * size; at < results.length; at += size, to += size) {
    for (let k = 0; k < places.length; k++) data[to + places[k]] = results[at + places[k]];
  }
}

export async function runChunk(stream: Stream, slot: Slot, start: number, count: number): Promise<void> {
  const { managed, variant, inputs, outputs, check } = stream;
  check();
  if (capacityOf(stream, slot.bytes) < count) {
    const [each, fixed] = demandOf(stream);
    await slot.grow(each * roundUp(count, ALIGNMENT) + fixed);
  }
  const capacity = capacityOf(stream, slot.bytes);
  const [uploads, results, readable] = slot.buffers;
  const [from, to] = [
    viewsOf(inputs, uploads, stream.count, capacity),
    viewsOf(outputs, results, stream.count, capacity),
  ];
  const bound = await slot.boundFor(stream.key, () => {
    const overViews = from.map((source): Input => ({ tag: 'stored', source, gathered: false }));
    const scratch: Pick<Scratch, 'allocate' | 'isSoftware'> = {
      isSoftware: summarizeAdapter(managed.device).software,
      allocate: (words, format) => denseView(slot.addScratch(4 * words), words, format),
    };
    return bindKernels(
      managed,
      programKernels({ ...stream.compiled, inputs: overViews }, to, stream.method, scratch),
      variant,
    );
  });
  check();

  const partOf = (array: ArrayOperand): ArrayOperand['data'] =>
    array.count === stream.count
      ? array.data.subarray(start * lengthOf(array), (start + count) * lengthOf(array))
      : array.data;
  inputs.forEach((input, k) => writeBytes(managed, uploads, from[k].offset, partOf(input)));
  const sizes = to.map(({ stride }) => roundUp(count * stride, 4));
  managed.submit((encoder) => {
    // The last workgroup may also work on leftovers in the slot, which nobody reads.
    bound.recordNow(encoder, Math.ceil(count / variant.workgroupSize));
    to.forEach(({ offset }, k) => encoder.copyBufferToBuffer(results, offset, readable, offset, sizes[k]));
  });
  const copied = managed.read(readable, to.at(-1)!.offset + sizes.at(-1)!, (mapped) => {
    check();
    outputs.forEach((out, k) => copyResults(mapped, to[k].offset, out, start, count));
  });
  // A new array gets its pages from the system on first use. Pay for that now, while the GPU works.
  for (const part of outputs.filter((out) => out.fresh).map(partOf)) {
    for (let at = 0; at < part.length; at += 1024) part[at] = 0;
  }
  await copied;
}
