// A stage may read more results of earlier stages than a device has bindings, which no caller could mend. Those
// results are then copied into one buffer first.
import type { View } from '../../data/view.js';
import { roundUp } from '../../integers.js';
import type { Kernel } from '../../wgsl/kernel.js';
import { wordKernel } from './words.js';

/** Kernels that do the work of `kernel`, with one binding for all of `buffers`, which it only reads. */
export function packed(kernel: Kernel, buffers: readonly View[], words: (count: number) => View): Kernel[] {
  let size = 0;
  const offsets = new Map(
    buffers.map(({ buffer }) => [buffer, (size += roundUp(buffer.size, 16)) - roundUp(buffer.size, 16)]),
  );
  const parent = words(size / 4);
  const copies = buffers.map((own) =>
    wordKernel(
      own.buffer.size / 4,
      { source: [own, 'read'], pack: [parent, 'write'] },
      { first: offsets.get(own.buffer)! / 4 },
      ['pack[params.first + t] = source[t];'],
    ),
  );
  const operands = new Map(
    kernel.operands.map((operand) => {
      const { view } = operand;
      const offset = offsets.get(view.buffer);
      return [
        operand,
        offset === undefined
          ? operand
          : { ...operand, view: { ...view, parent, buffer: parent.buffer, offset: view.offset + offset } },
      ];
    }),
  );
  const print: Kernel['print'] = (memory) =>
    kernel.print({
      load: (operand, index) => memory.load(operands.get(operand)!, index),
      store: (operand, index, values) => memory.store(operands.get(operand)!, index, values),
    });
  return [...copies, { ...kernel, operands: [...operands.values()], print }];
}
