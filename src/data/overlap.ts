// Finds outputs that would race. Invocations run in no set order, and each loads all that it needs
// before it stores. So an output may share bytes with an input only within one element index.
import { fail } from '../errors.js';
import { gcd } from '../integers.js';
import { footprintOf, spanOf, type View } from './view.js';

/** Whether element i of `out` shares a byte with element j of `other`; with `inStep`, for some i ≠ j. */
export function collides(out: View, other: View, inStep: boolean): boolean {
  const [[start, end], [otherStart, otherEnd]] = [spanOf(out), spanOf(other)];
  if (out.buffer !== other.buffer || Math.max(start, otherStart) >= Math.min(end, otherEnd)) return false;
  // With unequal strides, any multiple of their greatest common divisor is taken as a possible distance.
  const exact = out.stride === other.stride || other.count === 1;
  const step = exact ? out.stride : gcd(out.stride, other.stride);
  return footprintOf(out).some(([from, to]) =>
    footprintOf(other).some(([otherFrom, otherTo]) => {
      // The values of j − i at which these two runs meet.
      const least = Math.max(Math.floor((from - otherTo) / step) + 1, exact ? 1 - out.count : -Infinity);
      const most = Math.min(Math.ceil((to - otherFrom) / step) - 1, exact ? other.count - 1 : Infinity);
      return least <= most && !(inStep && exact && least === 0 && most === 0);
    }),
  );
}

const describe = ({ layout, offset, stride }: View): string => `('${layout.name}', offset ${offset}, stride ${stride})`;

/** `inStep`: element i of `other` is read only by the invocation that writes element i of `out`. */
export function checkNoOverlap(out: View, other: View, inStep: boolean): void {
  if (collides(out, other, inStep)) {
    fail(
      'overlap',
      `The output ${describe(out)} overlaps an operand ${describe(other)}, so invocations would race. Update each element in place, or write to other bytes.`,
    );
  }
}
