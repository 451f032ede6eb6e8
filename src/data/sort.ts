// The positions of a list of indices, sorted by those indices with a counting sort, which keeps the order of equals.

/** Target j has `order[starts[j]]` up to `order[starts[j + 1]]`. An index out of range is in no list, and leaves 2³² − 1 at the end. */
export function sortByIndex(indices: ArrayLike<number>, targets: number): { starts: Uint32Array; order: Uint32Array } {
  const starts = new Uint32Array(targets + 1);
  for (let k = 0; k < indices.length; k++) if (indices[k] < targets) starts[indices[k] + 1]++;
  for (let j = 0; j < targets; j++) starts[j + 1] += starts[j];
  const [order, next] = [new Uint32Array(indices.length).fill(2 ** 32 - 1), starts.slice()];
  for (let k = 0; k < indices.length; k++) if (indices[k] < targets) order[next[indices[k]]++] = k;
  return { starts, order };
}
