// The prefix sum that turns the length of each list into its start. Each level holds the totals of 64 counts of the one
// below. One last kernel gives each block of 64 lists the total of all before it, from at most 63 counts of each level.
import { pack } from '../../data/packing.js';
import type { View } from '../../data/view.js';
import { range } from '../../integers.js';
import type { Kernel } from '../../wgsl/kernel.js';
import { block } from '../../wgsl/text.js';
import { wordKernel } from './word-kernel.js';

const FAN_IN = 64;

/** The counts that one iteration asks for together. */
const TOGETHER = 8;

/** Runs `use` on each of `counts` from `first` up to `end`, which are relative to `base`. Past the end, it gets 0. */
const overCounts = (base: string, first: string, end: string, use: (count: string, at: string) => string): string[] =>
  block(`for (var k = ${first}; k < ${end}; k += ${TOGETHER}u)`, [
    ...range(TOGETHER).map((n) => `let count${n} = select(0u, counts[${base} + k + ${n}u], k + ${n}u < ${end});`),
    ...range(TOGETHER).map((n) => use(`count${n}`, `k + ${n}u`)),
  ]);

const addToTotal = (count: string): string => `total += ${count};`;

/** How many counts each level has. */
function levelsFor(lists: number): number[] {
  const sizes = [lists];
  while (sizes.at(-1)! > FAN_IN) sizes.push(Math.ceil(sizes.at(-1)! / FAN_IN));
  return sizes;
}

/** Where each level begins in `counts`, and the words of them all. */
export const layOutCounts = (lists: number): ReturnType<typeof pack> => pack(levelsFor(lists), TOGETHER);

/**
 * `counts` begins with the length of each list, which goes back to zero. `starts` gets one entry more than there are
 * lists. Nothing runs unless `state[0]` is 0, and then `state[1]` becomes the greatest length, or 1 if that is more.
 */
export function prefixSumKernels(counts: View, starts: View, state: View): Kernel[] {
  const lists = starts.count - 1;
  const [sizes, { offsets }] = [levelsFor(lists), layOutCounts(lists)];
  const endOfBlock = `let end = min(${FAN_IN}u * t + ${FAN_IN}u, params.size);`;
  const totals = sizes
    .slice(1)
    .map((size, below) =>
      wordKernel(
        size,
        { counts: [counts, 'write'], state: [state, 'read'] },
        { below: offsets[below], size: sizes[below], above: offsets[below + 1] },
        [
          'if (state[0] != 0u) { return; }',
          endOfBlock,
          'var total = 0u;',
          ...overCounts('params.below', `${FAN_IN}u * t`, 'end', addToTotal),
          'counts[params.above + t] = total;',
        ],
      ),
    );
  const last = wordKernel(
    Math.ceil(lists / FAN_IN) || 1,
    { counts: [counts, 'write'], starts: [starts, 'write'], state: [state, 'atomic'] },
    { size: lists, ...Object.fromEntries(offsets.map((offset, level) => [`level${level}`, offset])) },
    [
      'if (atomicLoad(&state[0]) != 0u) { return; }',
      'var total = 0u; var longest = 1u;',
      ...range(sizes.length - 1).flatMap((k) => {
        const place = `(t / ${FAN_IN ** k}u)`;
        return overCounts(`params.level${k + 1}`, `${place} / ${FAN_IN}u * ${FAN_IN}u`, place, addToTotal);
      }),
      endOfBlock,
      // What is past the last list writes the total to the end of `starts`.
      ...overCounts(
        'params.level0',
        `${FAN_IN}u * t`,
        'end',
        (count, at) =>
          `${addToTotal(count)} longest = max(longest, ${count}); starts[min(${at} + 1u, end)] = total; counts[${at}] = 0u;`,
      ),
      'if (longest > atomicLoad(&state[1])) { atomicMax(&state[1], longest); }',
    ],
  );
  return [...totals, last];
}
