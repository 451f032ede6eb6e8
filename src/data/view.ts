// A view says which bytes of a buffer are a batch. It needs nothing of the buffer but its size.
import type { Format } from './elements.js';
import type { Stored } from './stored.js';
import { runsOf } from './layouts.js';

export interface View extends Stored {
  readonly buffer: { readonly size: number };
  /** Bytes to the first element, and between elements. */
  readonly offset: number;
  readonly stride: number;
  /** Bytes between the positions of one element: one value, or one whole array if planar. */
  readonly spacing: number;
  /** For a view that a job derives for its own use: that of the batch whose bytes these are. */
  readonly parent?: View;
}

/** Bytes from `start` up to, and without, `end`. */
export type Span = readonly [start: number, end: number];

/** The view of `count` elements with no gaps. */
export function denseView(buffer: View['buffer'], count: number, { layout, element }: Format): View {
  const { bytes } = element;
  const [stride, spacing] = layout.planar ? [bytes, count * bytes] : [layout.size * bytes, bytes];
  return { buffer, layout, element, count, offset: 0, stride, spacing };
}

export function isDense(view: View): boolean {
  const dense = denseView(view.buffer, view.count, view);
  return view.stride === dense.stride && view.spacing === dense.spacing;
}

/** The bytes that elements `first` to `end` reach over, padding included. */
export function spanOf(view: View, first: number = 0, end: number = view.count): Span {
  const { offset, stride, spacing, layout, element } = view;
  const start = offset + first * stride;
  return [start, end > first ? offset + (end - 1) * stride + (layout.size - 1) * spacing + element.bytes : start];
}

/** The bytes that hold the data of the first element. */
export function footprintOf({ offset, spacing, layout, element }: View): Span[] {
  return runsOf(layout).map(([first, length]) => [
    offset + first * spacing,
    offset + first * spacing + length * element.bytes,
  ]);
}
