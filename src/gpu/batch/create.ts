// The three ways to get a batch: allocate, upload and wrap.
import { checkOptions, show, wholeNumber } from '../../check.js';
import { typeOfArray, type Values } from '../../data/arrays.js';
import { formatOf, type TypeOption } from '../../data/elements.js';
import { findLayout, type LayoutName } from '../../data/layouts.js';
import { flattenFor, readOperand } from '../../data/operands.js';
import { denseView } from '../../data/view.js';
import { fail } from '../../errors.js';
import { roundUp } from '../../integers.js';
import type { ManagedDevice } from '../device/managed.js';
import { GpuBatch } from './batch.js';
import { COPY_DST, COPY_SRC, STORAGE, VERTEX } from '../device/flags.js';
import { place, type FormatOptions, type WrapOptions } from './place.js';
import { checkUsage } from './transfer.js';

export interface BatchOptions<
  L extends LayoutName = LayoutName,
  E extends TypeOption = TypeOption,
> extends FormatOptions<L, E> {
  /** Flags beyond STORAGE, COPY_SRC, COPY_DST and VERTEX, which the buffer always has. */
  usage?: number;
  label?: string;
}

const BATCH_OPTIONS = ['layout', 'type', 'usage', 'label'];

export function allocate(managed: ManagedDevice, count: number, options: BatchOptions): GpuBatch {
  checkOptions(options, BATCH_OPTIONS);
  const { layout, element } = formatOf(findLayout(options.layout), options.type);
  // Whole vec4s, so that a shader of the user's may bind it as those.
  const size = roundUp(wholeNumber('count', count) * layout.size * element.bytes, 16) || 16;
  const usage = STORAGE | COPY_SRC | COPY_DST | VERTEX | wholeNumber('usage', options.usage ?? 0, 0, 4);
  const [buffer, outcome] = managed.capture(() => managed.createBuffer(size, usage, options.label));
  return new GpuBatch(managed, denseView(buffer, count, { layout, element }), outcome);
}

export function upload(managed: ManagedDevice, given: Values, options: BatchOptions): GpuBatch {
  checkOptions(options, BATCH_OPTIONS);
  const layout = findLayout(options.layout);
  const values = flattenFor('values', given, layout, options.type);
  if (!options.type && show(values) === 'Float16Array') {
    fail('type', "values is Float16Array. Pass { type: half }, or { type: 'f32' } to widen it.");
  }
  const { data, count, element } = readOperand('values', values, formatOf(layout, options.type ?? typeOfArray(values)));
  const batch = allocate(managed, count, { ...options, type: element });
  batch.write(data);
  return batch;
}

export function wrap(managed: ManagedDevice, buffer: GPUBuffer, options: WrapOptions): GpuBatch {
  managed.check();
  if (!buffer?.mapAsync) fail('type', `buffer is ${show(buffer)}. Pass a GPUBuffer, or use upload for an array.`);
  checkUsage(buffer, STORAGE, 'STORAGE');
  return new GpuBatch(managed, place(buffer, options));
}
