// Several arrays in one buffer, one after another.
import { roundUp } from '../integers.js';

/** Where each of these sizes begins, at a multiple of `alignment`, and the size of the whole. */
export function pack(sizes: readonly number[], alignment: number): { offsets: number[]; size: number } {
  let size = 0;
  const offsets = sizes.map((next) => {
    const offset = size;
    size += roundUp(next, alignment);
    return offset;
  });
  return { offsets, size };
}
