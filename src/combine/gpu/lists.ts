// Lists of terms by target, from indices that are on the GPU. It is a counting sort, in which a target takes its room
// from one counter. A mesh has the same indices in every frame, so they are first compared with those of the last
// run, and if none has changed the other kernels return at once.
//
// Atomics fill a list in no set order. A short one is then sorted, so that its sum has the same bits everywhere.
import type { View } from '../../data/view.js';
import type { Kernel } from '../../wgsl/kernel.js';
import { block } from '../../wgsl/print.js';
import { wordKernel } from './words.js';

/** An insertion sort of this many takes up to 8,128 turns. */
const SORTED = 128;

/** The items that an invocation takes, so that a kernel with no work has few invocations. They lie a stride apart. */
const SHARE = 8;
const LANES = 64;

function overItems(
  items: number,
  arrays: Parameters<typeof wordKernel>[1],
  targets: number,
  body: string[],
  unless?: string,
): Kernel {
  return wordKernel(LANES * Math.ceil(items / (LANES * SHARE)), arrays, { items, targets }, [
    ...(unless ? [`if (${unless}) { return; }`] : []),
    `let head = t / ${LANES}u * ${LANES * SHARE}u;`,
    ...block(
      `for (var k = head + t % ${LANES}u; k < min(head + ${LANES * SHARE}u, params.items); k += ${LANES}u)`,
      body,
    ),
  ]);
}

/**
 * `spans` gets the first and the end of each list in `order`. `words` gives zeroed memory that is kept between runs.
 */
export function listKernels(indices: View, spans: View, order: View, words: (count: number) => View): Kernel[] {
  const [terms, targets] = [indices.count, spans.count];
  // `known` has each index plus one, or 0 for none. `state` is whether one has changed, and the room that is taken.
  const [known, cursors, state] = [terms, targets, 2].map(words);
  const [unchanged, unchangedAtomic] = ['state[0] == 0u', 'atomicLoad(&state[0]) == 0u'];
  const eachTerm = (arrays: Parameters<typeof wordKernel>[1], action: string): Kernel =>
    overItems(
      terms,
      { known: [known, 'read'], cursors: [cursors, 'atomic'], state: [state, 'read'], ...arrays },
      targets,
      ['let j = known[k];', `if (j != 0u) { ${action} }`],
      unchanged,
    );
  return [
    overItems(terms, { indices: [indices, 'read'], known: [known, 'write'], state: [state, 'atomic'] }, targets, [
      'let given = indices[k];',
      'let j = select(0u, given + 1u, given < params.targets);',
      'if (j != known[k]) { known[k] = j; atomicStore(&state[0], 1u); }',
    ]),
    eachTerm({}, 'atomicAdd(&cursors[j - 1u], 1u);'),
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
    eachTerm({ order: [order, 'write'] }, 'order[atomicAdd(&cursors[j - 1u], 1u)] = k;'),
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
