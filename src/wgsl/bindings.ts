// Groups the operands of one dispatch into bindings. WebGPU wants offsets aligned, sizes limited, and
// writable bindings apart, and a buffer that is written anywhere must be writable everywhere. So the
// operands of one buffer share a binding where that fits, and each finds its place from a uniform.
import { roundDown, roundUp } from '../integers.js';
import type { Operand } from './kernel.js';
import { spanOf } from './view.js';

/** The largest offset alignment that WebGPU lets a device ask for. */
export const ALIGNMENT = 256;

export interface Field {
  readonly operand: Operand;
  /** The byte in the buffer of the element that the kernel calls 0. */
  readonly origin: number;
}

export interface Binding {
  readonly fields: readonly Field[];
  readonly writable: boolean;
  /** The bytes of the buffer that must be bound, and the first of them that is used. */
  readonly start: number;
  readonly end: number;
  readonly first: number;
}

/** The bindings for invocations `from` to `to`. With `apart`, only operands that overlap share one. */
function bindBuffer(operands: readonly Operand[], from: number, to: number, apart: boolean): Binding[] {
  const writable = operands.some((operand) => operand.written);
  const singles = operands.map((operand): Binding => {
    const { view, reach } = operand;
    const [first, end] = spanOf(view, ...(reach?.(from, to) ?? [from, to]));
    const fields = [{ operand, origin: reach ? view.offset : first }];
    return { fields, writable, first, start: roundDown(first, ALIGNMENT), end: roundUp(end, 4) };
  });
  const bindings: Binding[] = [];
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

/** A binding, and the bytes that it may grow over to suit a faster way of access. */
export interface Room extends Binding {
  allows(start: number, end: number): boolean;
}

export function groupBindings(operands: readonly Operand[], from: number, to: number, maxBytes: number): Room[] {
  return [...new Set(operands.map(({ view }) => view.buffer))].flatMap((buffer) => {
    const own = operands.filter(({ view }) => view.buffer === buffer);
    const [joint] = bindBuffer(own, from, to, false);
    const bindings = joint.end - joint.start <= maxBytes ? [joint] : bindBuffer(own, from, to, true);
    return bindings.map((binding) => ({
      ...binding,
      allows: (start: number, end: number): boolean =>
        bindings.length > 1
          ? start === binding.start && end === binding.end
          : end <= buffer.size && end - start <= maxBytes,
    }));
  });
}
