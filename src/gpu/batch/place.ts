// Where a batch lies in a buffer that exists already: a caller's own, or that of another batch.
import { checkOptions, wholeNumber } from '../../check.js';
import { formatOf, type TypeOption } from '../../data/elements.js';
import { findLayout, type LayoutName } from '../../data/layouts.js';
import { denseView, spanOf, type View } from '../../data/view.js';
import { fail } from '../../errors.js';
import { toLiveCount } from '../../expression/arguments.js';
import type { Expression } from '../../expression/expression.js';
import { isNode } from '../../expression/node.js';
import { roundDown } from '../../integers.js';

export interface FormatOptions<L extends LayoutName, E extends TypeOption> {
  /** Default `'packed'`. */
  layout?: L;
  /** `'f32'`, `'i32'`, `'u32'`, or the imported `half` or `complex`. Default: that of the array, or `'f32'`. */
  type?: E;
}

export interface WrapOptions<
  L extends LayoutName = LayoutName,
  E extends TypeOption = TypeOption,
> extends FormatOptions<L, E> {
  /** Default: as many as fit. A planar batch needs it. */
  count?: number;
  /** Bytes to the first element. Default 0. */
  offset?: number;
  /** Bytes between elements. Default: the size of one. */
  stride?: number;
  /** Bytes between the nine arrays of a planar batch. Default: `count` × `stride`. */
  planeStride?: number;
}

export interface PartOptions<L extends LayoutName = LayoutName, E extends TypeOption = TypeOption> {
  /** Default: that of the batch. */
  layout?: L;
  /** Reads the same bits as another type. Default: that of the batch. */
  type?: E;
  /** Default: as many as fit in the batch. A planar part needs it. A batch of one u32 is a live count, which each job reads as it runs. */
  count?: number | Expression<'scalar', Uint32Array>;
  /** Bytes from the batch's first element to the part's. Default 0. */
  offset?: number;
  /** Bytes between elements. Default: that of the batch. */
  stride?: number;
  /** Bytes between the nine arrays of a planar part. Default: that of the batch, or `count` × `stride`. */
  planeStride?: number;
}

/** The view of a part. A field of a batch that has a live count has that count too. */
export function placePart(whole: View, options: PartOptions): View {
  const count = options?.count;
  const liveCount = isNode(count) ? toLiveCount(count) : undefined;
  const view = place(
    whole.buffer,
    (liveCount ? { ...options, count: whole.layout.planar ? whole.count : undefined } : options) as WrapOptions,
    whole,
  );
  if (whole.liveCounts && (view.stride !== whole.stride || view.offset - whole.offset >= whole.stride)) {
    fail(
      'option',
      'The batch has a live count, and the elements of this part are not its own. Take the part first, and give it its count after that.',
    );
  }
  const liveCounts = [...(whole.liveCounts ?? []), ...(liveCount ? [liveCount] : [])];
  return liveCounts.length ? { ...view, liveCounts } : view;
}

/**
 * The view that `options` describe in a buffer, or in the bytes of `whole`. Those take in the gap after its last
 * element, where the later fields of a struct lie.
 */
export function place(buffer: View['buffer'], options: WrapOptions, whole?: View): View {
  checkOptions(options, ['layout', 'type', 'count', 'offset', 'stride', 'planeStride']);
  const { layout, element } = formatOf(
    findLayout(options.layout ?? whole?.layout.name),
    options.type ?? whole?.element,
  );
  const unit = Math.min(element.bytes, 4);
  const size = denseView(buffer, 1, { layout, element }).stride;
  const offset = wholeNumber('offset', (whole?.offset ?? 0) + wholeNumber('offset', options.offset ?? 0), 0, unit);
  const stride = wholeNumber('stride', options.stride ?? whole?.stride ?? size, size, unit);
  const limit = Math.min(
    roundDown(buffer.size, 4),
    whole ? Math.max(spanOf(whole)[1], whole.offset + whole.count * whole.stride) : Infinity,
  );
  const fitting = layout.planar ? undefined : Math.max(0, Math.floor((limit - offset - size) / stride) + 1);
  const count = wholeNumber('count', options.count ?? fitting);
  if (!layout.planar && options.planeStride !== undefined) fail('option', "planeStride needs layout 'planar'.");
  const spacing = layout.planar
    ? wholeNumber(
        'planeStride',
        options.planeStride ?? (whole?.layout.planar ? whole.spacing : count * stride),
        count * stride,
        unit,
      )
    : element.bytes;
  const view: View = { buffer, layout, element, count, offset, stride, spacing };
  const end = spanOf(view)[1];
  // An empty batch has every field, each of them empty.
  if (end > limit && (count || whole?.count !== 0)) {
    fail(
      'range',
      `${count} elements at offset ${offset} and stride ${stride} end at byte ${end}, and the limit is ${limit}. Lower the count or the offset.`,
    );
  }
  return view;
}
