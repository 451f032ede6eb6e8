// Lists of terms by target, from indices that are on the GPU. It is a counting sort. A mesh has the same indices in every
// frame, so they are first compared with those of the last run, and if none has changed the other kernels return at once.
//
// Atomics fill a list in no set order, so each list is then sorted, and its sum has the same bits everywhere. No
// invocation does more than place one term. In a block of 64, a term counts the smaller ones. In a longer list, sorted
// blocks are then merged eight at a time, and a term finds the smaller ones by binary search.
import type { View } from '../../data/view.js';
import { range, roundUp } from '../../integers.js';
import { UNROLL } from '../../ir/loops.js';
import { NO_INDEX } from '../../ir/types.js';
import type { Kernel } from '../../wgsl/kernel.js';
import { block } from '../../wgsl/text.js';
import { HEAD, invocationsFor, itemKernel, LANES, shareOf } from './item-kernel.js';
import { layOutCounts, prefixSumKernels } from './prefix-sum.js';
import { wordKernel } from './word-kernel.js';

const BLOCK = 64;
const WAYS = 8;

/** The terms that the comparison asks for together. */
const TOGETHER = 8;

interface Sort {
  readonly indices: View;
  readonly starts: View;
  readonly order: View;
  /** The index of each term in the last run, plus one, or 0 for none. */
  readonly known: View;
  /** The lists before they are sorted, and then between two merges. */
  readonly spare: View;
  readonly counts: View;
  /** Whether the lists are those of the indices. Then, only in a run that makes them anew, the length of the longest. */
  readonly state: View;
  readonly targets: number;
  /** The terms that one invocation takes. */
  readonly share: number;
}

const codeOf = (k: string): string => `select(0u, indices[${k}] + 1u, indices[${k}] < params.targets)`;

/** This one runs in every frame, so its loop has no branch. Past the end it takes the last term. */
function comparing({ indices, known, state, targets, share: given }: Sort): Kernel {
  const share = roundUp(given, TOGETHER);
  return wordKernel(
    invocationsFor(indices.count, share),
    { indices: [indices, 'read'], known: [known, 'read'], state: [state, 'atomic'] },
    { last: indices.count - 1, targets, share },
    [
      HEAD,
      'var changes = 0u;',
      ...block(
        `for (var k = head; k < head + ${LANES}u * params.share; k += ${TOGETHER * LANES}u)`,
        range(TOGETHER).map(
          (n) => `{ let at = min(k + ${n * LANES}u, params.last); changes |= known[at] ^ ${codeOf('at')}; }`,
        ),
      ),
      'if (changes != 0u) { atomicStore(&state[0], 0u); }',
      'if (t == 0u) { atomicStore(&state[1], 0u); }',
    ],
  );
}

/** Each term takes a place in its list, which waits in `order`. */
const counting = ({ indices, known, counts, order, state, targets, share }: Sort): Kernel =>
  itemKernel(indices.count, share, {
    arrays: {
      indices: [indices, 'read'],
      known: [known, 'write'],
      counts: [counts, 'atomic'],
      places: [order, 'write'],
      state: [state, 'read'],
    },
    numbers: { targets },
    before: ['if (state[0] != 0u) { return; }'],
    body: [`let j = ${codeOf('k')};`, 'known[k] = j;', 'if (j != 0u) { places[k] = atomicAdd(&counts[j - 1u], 1u); }'],
  });

const placing = ({ known, starts, order, spare, state, share }: Sort): Kernel =>
  itemKernel(known.count, share, {
    arrays: {
      known: [known, 'read'],
      starts: [starts, 'read'],
      places: [order, 'read'],
      lists: [spare, 'write'],
      state: [state, 'write'],
    },
    before: ['if (state[1] == 0u) { return; }', 'if (t == 0u) { state[0] = 1u; }'],
    body: ['let j = known[k];', 'if (j != 0u) { lists[starts[j - 1u] + places[k]] = k; }'],
  });

/**
 * Sorts each `width` terms of the lists that are longer than `skipped`. `smaller` adds to `rank` how many of the terms
 * from `first` up to `end` are less than `term`, which is at place `k`.
 */
const sorting = (
  { known, starts, state, targets, share }: Sort,
  [from, to]: readonly View[],
  numbers: { skipped: number; width: number },
  smaller: readonly string[],
): Kernel =>
  itemKernel(known.count, share, {
    arrays: {
      known: [known, 'read'],
      starts: [starts, 'read'],
      lists: [from, 'read'],
      sorted: [to, 'write'],
      state: [state, 'read'],
    },
    numbers: { targets, ...numbers },
    before: ['if (state[1] <= params.skipped) { return; }', 'let listed = starts[params.targets];'],
    body: [
      `if (k >= listed) { sorted[k] = ${NO_INDEX}u; continue; }`,
      'let term = lists[k];',
      'let start = starts[known[term] - 1u]; let size = starts[known[term]] - start;',
      'if (size <= params.skipped) { continue; }',
      'let first = k - (k - start) % params.width;',
      'let end = min(first + params.width, start + size);',
      'var rank = 0u;',
      ...smaller,
      'sorted[first + rank] = term;',
    ],
  });

const isSmaller = (at: string): string => `u32(lists[select(k, ${at}, ${at} < end)] < term)`;

const countSmaller = (): string[] =>
  block(
    `for (var at = first; at < end; at += ${UNROLL}u)`,
    range(UNROLL).map((n) => `rank += ${isSmaller(`at + ${n}u`)};`),
  );

/** The searches go in step, so that their loads wait together. A step of 1 comes twice, to reach the end of a full block. */
const searchForSmaller = (): string[] => [
  `let run = params.width / ${WAYS}u;`,
  ...range(WAYS).map((n) => `var found${n} = 0u;`),
  ...block('for (var span = run; span != 0u; span /= 2u)', [
    'let step = (span + 1u) / 2u;',
    ...range(WAYS).map((n) => `found${n} += step * ${isSmaller(`first + ${n}u * run + found${n} + step - 1u`)};`),
  ]),
  `rank = ${range(WAYS)
    .map((n) => `found${n}`)
    .join(' + ')};`,
];

/** Merges come in pairs, so that a list ends where it began. */
function mergeKernels(sort: Sort): Kernel[] {
  const { order, spare } = sort;
  const kernels: Kernel[] = [];
  for (let skipped = BLOCK; skipped < order.count; skipped *= WAYS * WAYS) {
    kernels.push(
      sorting(sort, [order, spare], { skipped, width: skipped * WAYS }, searchForSmaller()),
      sorting(sort, [spare, order], { skipped, width: skipped * WAYS * WAYS }, searchForSmaller()),
    );
  }
  return kernels;
}

/**
 * `starts` gets the place of each list in `order`, and then the end of the last. `words` gives zeroed memory that is kept
 * between runs.
 */
export function listKernels(
  indices: View,
  starts: View,
  order: View,
  words: (count: number) => View,
  isSoftware: boolean,
): Kernel[] {
  const [terms, targets] = [indices.count, starts.count - 1];
  if (!terms) return [];
  const [known, spare, counts, state] = [terms, terms, layOutCounts(targets).size, 2].map(words);
  const sort: Sort = {
    indices,
    starts,
    order,
    known,
    spare,
    counts,
    state,
    targets,
    share: shareOf(terms, isSoftware),
  };
  return [
    comparing(sort),
    counting(sort),
    ...prefixSumKernels(counts, starts, state),
    placing(sort),
    sorting(sort, [spare, order], { skipped: 0, width: BLOCK }, countSmaller()),
    ...mergeKernels(sort),
  ];
}
