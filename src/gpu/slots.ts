// The buffers that `multiply` streams through. All calls on a context queue for the same few slots,
// which bounds its GPU memory, and a slot keeps its buffers and bind groups from call to call.
import { range } from '../integers.js';
import type { Commands } from './commands.js';
import { COPY_DST, COPY_SRC, MAP_READ, STORAGE } from './flags.js';
import type { Session } from './session.js';

/** One slot uploads while one computes and one is read back. */
export const SLOTS = 3;

/** The most that one buffer of a slot holds. It also keeps every submit far below a driver's watchdog. */
export const CHUNK_BYTES = 2 ** 23;
const LEAST_BYTES = 2 ** 16;

export class Slot {
  /** A, B, C, and a copy of C that can be mapped. */
  buffers: GPUBuffer[] = [];
  /** What has been bound to these buffers, by layout, type, broadcast and variant. */
  readonly commands = new Map<string, Commands>();
  readonly #session: Session;

  constructor(session: Session) {
    this.#session = session;
  }

  get bytes(): number {
    return this.buffers[0]?.size ?? 0;
  }

  async grow(bytes: number): Promise<void> {
    const session = this.#session;
    this.clear();
    const size = Math.max(LEAST_BYTES, 2 ** Math.ceil(Math.log2(bytes)));
    const usages = [STORAGE | COPY_DST, STORAGE | COPY_DST, STORAGE | COPY_SRC, MAP_READ | COPY_DST];
    const [buffers, outcome] = session.capture(() => usages.map((usage) => session.createBuffer(size, usage)));
    this.buffers = buffers;
    await session.confirm(outcome).catch((error: Error) => {
      this.clear();
      throw error;
    });
  }

  clear(): void {
    for (const buffer of this.buffers.splice(0)) this.#session.release(buffer);
    for (const commands of this.commands.values()) commands.destroy();
    this.commands.clear();
  }
}

export class SlotPool {
  /** A stack, so that a call made alone finds the slot that the last one warmed. */
  readonly #free: Slot[];
  readonly #queue: ((slot: Slot) => void)[] = [];

  constructor(session: Session) {
    this.#free = range(SLOTS).map(() => new Slot(session));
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
