// Runs a formula over arrays that gathers or reduces, as a job on copies of the arrays.
import type { ArrayOperand } from '../../data/operands.js';
import { pack } from '../../data/packing.js';
import { watch, type StreamOptions } from '../../data/watch.js';
import { fail } from '../../errors.js';
import type { StagedArrayProgram } from '../../expression/arrays.js';
import type { ArrayBatch, ArrayHost } from '../../expression/scheduler.js';
import { ALIGNMENT } from '../../wgsl/bindings.js';

/** Copies of arrays, in one buffer if they fit, so that any number of them can be bound. */
function uploadAll(host: ArrayHost, arrays: readonly ArrayOperand[], made: { destroy(): void }[]): ArrayBatch[] {
  const { maxBufferSize } = host;
  const { offsets, size } = pack(
    arrays.map(({ data }) => data.byteLength || 1),
    ALIGNMENT,
  );
  if (size > maxBufferSize) {
    if (arrays.length > 1) return arrays.flatMap((array) => uploadAll(host, [array], made));
    fail(
      'limit',
      `${arrays[0].name} has ${size} bytes and maxBufferSize is ${maxBufferSize}. A formula that gathers or sums needs each array whole. Split it, raise the limit, or use computeCpu.`,
    );
  }
  const whole = host.allocate(size / 4);
  made.push(whole);
  return arrays.map(({ data, layout, element, count }, k) => {
    const batch = whole.part({
      layout: layout.name,
      type: element,
      count,
      offset: offsets[k],
      stride: layout.size * element.bytes,
    });
    batch.write(data);
    return batch;
  });
}

export async function runOverArrays(
  host: ArrayHost,
  program: StagedArrayProgram,
  options: StreamOptions,
): Promise<void> {
  const { outputs } = program;
  const made: { destroy(): void }[] = [];
  const check = watch(options, outputs);
  try {
    check();
    const [batches, outs] = [program.inputs, outputs].map((arrays) => uploadAll(host, arrays, made));
    const job = await host.prepare(program.resultsFor(batches), outs);
    made.push(job);
    check();
    job.run();
    const found = await Promise.all(outs.map((out) => out.readStored()));
    check();
    outputs.forEach(({ data }, k) => data.set(found[k]));
    const count = Math.max(...outputs.map((out) => out.count));
    options.onProgress?.(count, count);
  } finally {
    for (const resource of made) resource.destroy();
  }
}
