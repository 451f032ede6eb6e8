// The buffers that arrays stream through. All calls on a context queue for the same few slots,
// which bounds its GPU memory, and a slot keeps its buffers and bind groups from call to call.
import { range } from '../../integers.js';
import type { BoundDispatches } from '../device/dispatches.js';
import { COPY_DST, COPY_SRC, MAP_READ, STORAGE } from '../device/flags.js';
import type { ManagedDevice } from '../device/managed.js';

/** One slot uploads while one computes and one is read back. */
export const SLOTS = 3;

/** The most results that a slot holds. It has twice that for inputs. This also keeps every submit far below a driver's watchdog. */
export const CHUNK_BYTES = 2 ** 23;
const LEAST_BYTES = 2 ** 16;

/** A slot that has bound this many programs starts again. */
const MOST_BOUND = 64;

export class Slot {
  /** All inputs, all results, and a copy of the results that can be mapped. */
  buffers: GPUBuffer[] = [];
  /** What has been bound to these buffers, by program, formats and variant. */
  readonly #bound = new Map<string, BoundDispatches>();
  /** The buffers between the kernels of a bound program that takes several. */
  readonly #scratch: GPUBuffer[] = [];
  readonly #managed: ManagedDevice;

  constructor(managed: ManagedDevice) {
    this.#managed = managed;
  }

  /** The room for results. */
  get bytes(): number {
    return this.buffers[1]?.size ?? 0;
  }

  async boundFor(key: string, bind: () => Promise<BoundDispatches>): Promise<BoundDispatches> {
    if (!this.#bound.has(key)) {
      if (this.#bound.size === MOST_BOUND) this.#unbind();
      this.#bound.set(key, await bind());
    }
    return this.#bound.get(key)!;
  }

  addScratch(bytes: number): GPUBuffer {
    this.#scratch.push(this.#managed.createBuffer(bytes, STORAGE));
    return this.#scratch.at(-1)!;
  }

  async grow(bytes: number): Promise<void> {
    const managed = this.#managed;
    this.clear();
    const size = Math.max(LEAST_BYTES, 2 ** Math.ceil(Math.log2(bytes)));
    const usages = [STORAGE | COPY_DST, STORAGE | COPY_SRC, MAP_READ | COPY_DST];
    const [buffers, outcome] = managed.capture(() =>
      usages.map((usage, k) => managed.createBuffer(k ? size : 2 * size, usage)),
    );
    this.buffers = buffers;
    await managed.confirm(outcome).catch((error: Error) => {
      this.clear();
      throw error;
    });
  }

  clear(): void {
    for (const buffer of this.buffers.splice(0)) this.#managed.release(buffer);
    this.#unbind();
  }

  #unbind(): void {
    for (const bound of this.#bound.values()) bound.destroy();
    for (const buffer of this.#scratch.splice(0)) this.#managed.release(buffer);
    this.#bound.clear();
  }
}

export class SlotPool {
  /** A stack, so that a call made alone finds the slot that the last one warmed. */
  readonly #free: Slot[];
  readonly #queue: ((slot: Slot) => void)[] = [];

  constructor(managed: ManagedDevice) {
    this.#free = range(SLOTS).map(() => new Slot(managed));
  }

  async use(work: (slot: Slot) => Promise<void>): Promise<void> {
    const slot = this.#free.pop() ?? (await new Promise<Slot>((resolve) => this.#queue.push(resolve)));
    try {
      await work(slot);
    } finally {
      const next = this.#queue.shift();
      if (next) next(slot);
      else this.#free.push(slot);
    }
  }
}
