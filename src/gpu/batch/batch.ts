// A batch: a view on a GPU buffer, with a lifetime.
import type { Fresh, NumberArray, Values } from '../../data/arrays.js';
import { lengthOf, type ElementType, type StoredArray, type TypeOption } from '../../data/elements.js';
import type { LayoutName, Shape, ShapeOf } from '../../data/layouts.js';
import { flattenFor } from '../../data/operands.js';
import type { View } from '../../data/view.js';
import { fail } from '../../errors.js';
import type { Expression } from '../../expression/expression.js';
import type { LoadNode, Node } from '../../expression/node.js';
import type { NumberType } from '../../ir/types.js';
import { firstError, type ManagedDevice, type Outcome } from '../device/managed.js';
import { placePart, type PartOptions } from './place.js';
import { readView, writeView } from './transfer.js';

/** Matrices, vectors or scalars on the GPU. `T` is what they are computed in, and `R` what `read` gives. */
export interface Batch<
  S extends Shape = 'matrix',
  T extends NumberArray = Float32Array,
  R = Fresh<T>,
> extends Expression<S, T> {
  /** The buffer that holds the elements, which you may bind or draw from. */
  readonly buffer: GPUBuffer;
  /** How many elements it has. */
  readonly count: number;
  /** Where the entries of one element lie. */
  readonly layout: LayoutName;
  /** The bytes before the first element. */
  readonly offset: number;
  /** The bytes from one element to the next. */
  readonly stride: number;
  /**
   * Waits for all work that has been submitted so far, and copies the elements back.
   * @returns The elements side by side, in the batch's layout, whatever its stride.
   * @throws `usage` if the buffer lacks `COPY_SRC`, and the error of any failed work that wrote the batch.
   */
  read(): Promise<R>;
  /**
   * Replaces every element, its own padding included, from an array like the one that `read` gives.
   * @param values The numbers of all elements.
   * @throws `length` for another number of elements, and `usage` if the buffer lacks `COPY_DST`.
   */
  write(values: Values): void;
  /**
   * A batch over a field of each element, or over some of the elements, with no copy. The options are those of `wrap`,
   * and default to this batch's own. It lives as long as this batch.
   * @param options `offset` counts from this batch's first element. `count` may be a batch of one u32, which is a live
   * count.
   * @returns The batch.
   * @throws `range` if it would reach past this batch.
   * @example
   * const positions = transforms.part({ layout: 'vec3', offset: 48 });
   * const ends = starts.part({ offset: 4 });
   * const live = particles.part({ count: counter }); // counter is a batch of one u32
   */
  part<L extends LayoutName = never, E extends TypeOption = never>(
    options: PartOptions<L, E>,
  ): NoInfer<[E] extends [never] ? Batch<ShapeOr<L, S>, T, R> : BatchOf<ShapeOr<L, S>, E>>;
  /** Frees the buffer, unless this was wrapped or is a part. It may be called twice. */
  destroy(): void;
}

type ShapeOr<L extends LayoutName, S extends Shape> = [L] extends [never] ? S : ShapeOf<L>;

interface WordArrays {
  f32: Float32Array;
  i32: Int32Array;
  u32: Uint32Array;
}

/** The batch that the option `type: E` gives. */
export type BatchOf<S extends Shape, E> = E extends keyof WordArrays
  ? Batch<S, WordArrays[E]>
  : Batch<
      S,
      E extends ElementType<unknown, Uint32Array> ? Uint32Array : Float32Array,
      E extends ElementType<infer R> ? R : never
    >;

/** The batch that each view belongs to, and its context. */
const owners = new WeakMap<View, [GpuBatch, ManagedDevice]>();

/** The live batch of `managed` that a view belongs to. */
export function batchOf(managed: ManagedDevice, view: View): GpuBatch {
  const [batch, owner] = owners.get(view) ?? [];
  if (!batch || owner !== managed) {
    fail(
      'context',
      'A batch belongs to another context. On the same device, wrap its buffer with the same options; otherwise read it and upload it here.',
    );
  }
  batch.check();
  return batch;
}

export class GpuBatch implements Batch<Shape, never, unknown>, LoadNode {
  readonly tag = 'load';
  readonly name: string = 'A batch';
  readonly operands: readonly Node[] = [];
  readonly type: NumberType;
  readonly source: View;
  readonly shape: Shape;
  readonly buffer: GPUBuffer;
  readonly count: number;
  readonly layout: LayoutName;
  readonly offset: number;
  readonly stride: number;
  /** The outcome of the allocation, if we made the buffer. */
  readonly allocated?: Outcome;
  readonly #managed: ManagedDevice;
  /** The batch that this is a part of. */
  readonly whole?: GpuBatch;
  #filled?: Outcome;
  #destroyed = false;

  constructor(managed: ManagedDevice, view: View, allocated?: Outcome, whole?: GpuBatch) {
    this.#managed = managed;
    this.whole = whole;
    this.source = view;
    this.type = view.element.numberType;
    this.allocated = allocated;
    this.shape = view.layout.shape;
    this.buffer = view.buffer as GPUBuffer;
    this.count = view.count;
    this.layout = view.layout.name;
    this.offset = view.offset;
    this.stride = view.stride;
    owners.set(view, [this, managed]);
  }

  /** The outcome of the last work that we submitted to fill it. A read reports it, and gives no stale data. */
  get filled(): Outcome | undefined {
    return this.whole?.filled ?? this.#filled;
  }

  /** Filling a part mends nothing around it, so the whole keeps an earlier failure. */
  set filled(outcome: Outcome | undefined) {
    if (this.whole) this.whole.filled = firstError([this.filled, outcome]);
    else this.#filled = outcome;
  }

  check(): void {
    (this.whole ?? this.#managed).check();
    if (this.#destroyed)
      fail(
        'destroyed',
        `A '${this.layout}' batch of ${this.count} was destroyed. Make a new one, and prepare its jobs again.`,
      );
  }

  /** The elements as they are stored, which for halves is their bits. */
  async readStored(): Promise<StoredArray> {
    this.check();
    const earlier = firstError([this.allocated, this.filled]);
    return new this.source.element.Stored(await readView(this.#managed, this.source, earlier));
  }

  async read(): Promise<unknown> {
    const stored = await this.readStored();
    return this.source.element.decode?.(stored) ?? stored;
  }

  write(values: Values): void {
    this.check();
    const { element, layout, count } = this.source;
    const data = element.encode('values', flattenFor('values', values, layout, element));
    const length = count * lengthOf(this.source);
    if (data.length !== length) {
      fail(
        'length',
        `values has ${data.length} numbers and ${count} '${layout.name}' elements need ${length}. To write less, take a part.`,
      );
    }
    this.filled = this.#managed.capture(() =>
      writeView(this.#managed, this.source, data, !this.whole && !!this.allocated),
    )[1];
  }

  part(options: PartOptions): never {
    this.check();
    return new GpuBatch(this.#managed, placePart(this.source, options), this.allocated, this) as never;
  }

  destroy(): void {
    this.#destroyed = true;
    if (!this.whole && this.allocated) this.#managed.release(this.buffer);
  }
}
