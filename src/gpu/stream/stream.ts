// Arrays of any length, cut into chunks that upload, compute and read back at the same time.
import { watch, type StreamOptions } from '../../data/watch.js';
import { fail } from '../../errors.js';
import { keyOf, type ArrayProgram } from '../../expression/arrays.js';
import { range } from '../../integers.js';
import type { Variant } from '../../wgsl/kernel.js';
import type { Method } from '../../wgsl/product.js';
import type { ManagedDevice } from '../device/managed.js';
import { capacityOf, runChunk, type Stream } from './chunk.js';
import { CHUNK_BYTES, SLOTS, type SlotPool } from './slots.js';

export type { StreamOptions };

/** Fills the outputs of `program`. */
export async function runStream(
  managed: ManagedDevice,
  pool: SlotPool,
  method: Method,
  variant: Variant,
  program: ArrayProgram,
  options: StreamOptions,
): Promise<void> {
  const arrays = [...program.inputs, ...program.outputs];
  const checkCall = watch(options, arrays);
  const failures: unknown[] = [];
  const check = (): void => {
    if (failures.length) throw failures[0];
    managed.check();
    checkCall();
  };
  check();

  const key = `${keyOf(program)} ${variant.access} ${variant.workgroupSize}`;
  const stream: Stream = { ...program, managed, method, variant, key, check };
  const chunk = capacityOf(program, CHUNK_BYTES);
  if (chunk <= 0) fail('limit', `${arrays.length} arrays are too many for one call. Split the formula.`);
  let next = 0;
  let done = 0;
  const work = async (): Promise<void> => {
    while (next < program.count) {
      const start = next;
      const count = Math.min(chunk, program.count - start);
      next += count;
      await pool.use((slot) => runChunk(stream, slot, start, count));
      done += count;
      options.onProgress?.(done, program.count);
    }
  };
  // Every chunk ends before the call does, so nothing writes to an output after a rejection.
  await Promise.all(range(SLOTS).map(() => work().catch((error: unknown) => failures.push(error))));
  if (failures.length) throw failures[0];
}
