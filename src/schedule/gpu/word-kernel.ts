// Kernels that keep the books of a sum or a scatter. They are plain WGSL over arrays of u32.
import { plainElement } from '../../data/elements.js';
import { findLayout } from '../../data/layouts.js';
import { denseView, type View } from '../../data/view.js';
import { atomicWords } from '../../elements/narrow.js';
import { flatAccess, plainWords } from '../../wgsl/access/flat.js';
import type { WgslElement } from '../../wgsl/element.js';
import { fixed, START, whole, type Kernel, type Operand } from '../../wgsl/kernel.js';

type WordUse = 'read' | 'write' | 'atomic';

export type WordArrays = Readonly<Record<string, readonly [view: View, use: WordUse, width?: number]>>;

/**
 * The words of a view and of the gaps in it, as the array `name`. Its offset is one that can be bound. With a `width`, each
 * item is an array of so many words, which one bounds check then serves.
 */
export function wordsOf(name: string, view: View, use: WordUse, width?: number): Operand {
  const access: WgslElement['access'] = (array, binding) => {
    const words = use === 'atomic' ? atomicWords(array) : plainWords(array, 'u32');
    return flatAccess(width ? { ...words, item: `array<${words.item}, ${width}>` } : words, binding);
  };
  const element: WgslElement = { ...plainElement('u32'), access };
  const all = denseView(view.buffer, (view.count * view.stride) / 4 || 1, { layout: findLayout('scalar'), element });
  return { ...whole(name, { ...all, offset: view.offset, parent: view.parent ?? view }), written: use !== 'read' };
}

/** `body` is the work of invocation `t`. It finds each of `numbers` in `params`. */
export const wordKernel = (
  invocations: number,
  arrays: WordArrays,
  numbers: Readonly<Record<string, number>>,
  body: readonly string[],
  helpers: readonly string[] = [],
): Kernel => ({
  invocations,
  operands: Object.entries(arrays).map(([name, given]) => wordsOf(name, ...given)),
  uniforms: [START, ...Object.entries(numbers).map(([name, value]) => fixed(name, value))],
  print: () => ({
    notes: [],
    helpers: helpers.map((helper) => helper.split('\n')),
    body: ['let t = params.start + i;', ...body],
  }),
});
