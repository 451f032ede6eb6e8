// Groups the operands of one dispatch into bindings. WebGPU wants offsets aligned, sizes limited, and
// writable bindings apart, and a buffer that is written anywhere must be writable everywhere. So the
// operands of one buffer may share a binding, and each then finds its place from a uniform.
import { roundDown, roundUp } from '../integers.js';
import type { Operand } from './kernel.js';
import { spanOf } from '../data/view.js';

/** The largest offset alignment that WebGPU lets a device ask for. */
export const ALIGNMENT = 256;

export interface Field {
  readonly operand: Operand;
  /** The byte in the buffer of the element that the kernel calls 0. */
  readonly origin: number;
}

interface Extent {
  readonly fields: readonly Field[];
  readonly writable: boolean;
  /** The bytes of the buffer that must be bound, and the first of them that is used. */
  readonly start: number;
  readonly end: number;
  readonly first: number;
}

/** The bindings for invocations `from` to `to`. With `apart`, only operands that overlap share one. */
function bindBuffer(operands: readonly Operand[], from: number, to: number, apart: boolean): Extent[] {
  const writable = operands.some((operand) => operand.written);
  const singles = operands.map((operand): Extent => {
    const { view, reach } = operand;
    const [first, end] = spanOf(view, ...(reach?.(from, to) ?? [from, to]));
    const fields = [{ operand, origin: reach ? view.offset : first }];
    return { fields, writable, first, start: roundDown(first, ALIGNMENT), end: roundUp(end, 4) };
  });
  const bindings: Extent[] = [];
  for (const next of singles.toSorted((x, y) => x.first - y.first)) {
    const last = bindings.at(-1);
    if (!last || (apart && next.start >= last.end)) bindings.push(next);
    else
      bindings[bindings.length - 1] = {
        ...last,
        fields: [...last.fields, ...next.fields],
        end: Math.max(last.end, next.end),
      };
  }
  return bindings;
}

export interface Binding extends Extent {
  /** Whether it may grow over these bytes, to suit a faster way of access. */
  allows(start: number, end: number): boolean;
}

export interface BindingLimits {
  readonly bytes: number;
  readonly count: number;
}

export function groupBindings(
  operands: readonly Operand[],
  from: number,
  to: number,
  limits: BindingLimits,
): Binding[] {
  const buffers = [...new Set(operands.map(({ view }) => view.buffer))];
  let spare = limits.count - buffers.length;
  return buffers.flatMap((buffer) => {
    const inBuffer = operands.filter(({ view }) => view.buffer === buffer);
    const [[joint], apart] = [false, true].map((split) => bindBuffer(inBuffer, from, to, split));
    // Arrays that each start on the alignment are reached fastest through bindings of their own.
    const suitsApart = apart.length - 1 <= spare && apart.every(({ first, start }) => first === start);
    const extents = suitsApart || joint.end - joint.start > limits.bytes ? apart : [joint];
    spare -= extents.length - 1;
    return extents.map((extent) => ({
      ...extent,
      allows: (start: number, end: number): boolean =>
        extents.length > 1
          ? start === extent.start && end === extent.end
          : end <= buffer.size && end - start <= limits.bytes,
    }));
  });
}
