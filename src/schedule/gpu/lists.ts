// Lists of terms by target, from indices that are on the GPU. It is a counting sort, in which a target takes its room
// from one counter. A mesh has the same indices in every frame, so they are first compared with those of the last
// run, and if none has changed the other kernels return at once.
//
// Atomics fill a list in no set order. A short one is then sorted, so that its sum has the same bits everywhere.
import type { View } from '../../data/view.js';
import { range } from '../../integers.js';
import type { Kernel } from '../../wgsl/kernel.js';
import { block } from '../../wgsl/text.js';
import { wordKernel } from './word-kernel.js';

/** An insertion sort of this many takes up to 8,128 iterations. */
const SORTED = 128;

/** The items that an invocation takes, so that a kernel with no work has few invocations. They lie a stride apart. */
const SHARE = 32;
const LANES = 64;

type Arrays = Parameters<typeof wordKernel>[1];

const HEAD = `let head = t / ${LANES}u * ${LANES * SHARE}u + t % ${LANES}u;`;

const invocationsFor = (items: number): number => LANES * Math.ceil(items / (LANES * SHARE));

const overItems = (items: number, arrays: Arrays, targets: number, body: string[], unless: string): Kernel =>
  wordKernel(invocationsFor(items), arrays, { items, targets }, [
    `if (${unless}) { return; }`,
    HEAD,
    ...block(`for (var k = head; k < min(head + ${LANES * SHARE}u, params.items); k += ${LANES}u)`, body),
  ]);

/** What `known` is to hold for an item: its index plus one, or 0 for none. */
const codeOf = (k: string): string => `select(0u, indices[${k}] + 1u, indices[${k}] < params.targets)`;

/** This one runs in every frame, so it has no branch, and asks for eight items at a time. Past the end it takes the last. */
const comparing = (items: number, arrays: Arrays, targets: number): Kernel =>
  wordKernel(invocationsFor(items), arrays, { last: items - 1, targets }, [
    HEAD,
    'var changes = 0u;',
    ...block(
      `for (var k = head; k < head + ${LANES * SHARE}u; k += ${8 * LANES}u)`,
      range(8).map((n) => `{ let at = min(k + ${n * LANES}u, params.last); changes |= known[at] ^ ${codeOf('at')}; }`),
    ),
    'if (changes != 0u) { atomicStore(&state[0], 1u); }',
  ]);

/**
 * `spans` gets the first and the end of each list in `order`. `words` gives zeroed memory that is kept between runs.
 */
export function listKernels(indices: View, spans: View, order: View, words: (count: number) => View): Kernel[] {
  const [terms, targets] = [indices.count, spans.count];
  // `state` is whether one has changed, and the room that is taken.
  const [known, cursors, state] = [terms, targets, 2].map(words);
  const [unchanged, unchangedAtomic] = ['state[0] == 0u', 'atomicLoad(&state[0]) == 0u'];
  const eachTerm = (arrays: Arrays, body: string[]): Kernel =>
    overItems(terms, { cursors: [cursors, 'atomic'], state: [state, 'read'], ...arrays }, targets, body, unchanged);
  return [
    comparing(terms, { indices: [indices, 'read'], known: [known, 'read'], state: [state, 'atomic'] }, targets),
    eachTerm({ indices: [indices, 'read'], known: [known, 'write'] }, [
      `let j = ${codeOf('k')};`,
      'known[k] = j;',
      'if (j != 0u) { atomicAdd(&cursors[j - 1u], 1u); }',
    ]),
    overItems(
      targets,
      { cursors: [cursors, 'write'], spans: [spans, 'write'], state: [state, 'atomic'] },
      targets,
      [
        'let size = cursors[k];',
        'var first = 0u;',
        'if (size != 0u) { first = atomicAdd(&state[1], size); }',
        'spans[2u * k] = first; spans[2u * k + 1u] = first + size; cursors[k] = first;',
      ],
      unchangedAtomic,
    ),
    eachTerm({ known: [known, 'read'], order: [order, 'write'] }, [
      'let j = known[k];',
      'if (j != 0u) { order[atomicAdd(&cursors[j - 1u], 1u)] = k; }',
    ]),
    wordKernel(
      targets,
      { cursors: [cursors, 'write'], spans: [spans, 'read'], order: [order, 'write'], state: [state, 'read'] },
      {},
      [
        `if (${unchanged}) { return; }`,
        'cursors[t] = 0u;',
        'let first = spans[2u * t]; let end = spans[2u * t + 1u];',
        `if (end - first > ${SORTED}u) { return; }`,
        ...block('for (var k = first + 1u; k < end; k++)', [
          'let term = order[k];',
          'var at = k;',
          'for (; at > first && order[at - 1u] > term; at--) { order[at] = order[at - 1u]; }',
          'order[at] = term;',
        ]),
      ],
    ),
    wordKernel(2, { state: [state, 'write'] }, {}, ['state[t] = 0u;']),
  ];
}
