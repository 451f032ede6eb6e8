// Kernels that go over many items, and that mostly find nothing to do. A software adapter pays for each invocation that
// it starts, so there one takes many items. On hardware each has its own, and none waits for another's loads.
import type { Kernel } from '../../wgsl/kernel.js';
import { block } from '../../wgsl/text.js';
import { wordKernel, type WordArrays } from './word-kernel.js';

/** The items of one invocation lie this far apart, so that neighbouring invocations have neighbouring items. */
export const LANES = 64;

export const invocationsFor = (items: number, share: number): number => LANES * Math.ceil(items / (LANES * share));

/** The first item of invocation `t`. */
export const headOf = (share: number): string => `let head = t / ${LANES}u * ${LANES * share}u + t % ${LANES}u;`;

export interface ItemWork {
  readonly arrays: WordArrays;
  readonly numbers?: Readonly<Record<string, number>>;
  /** Statements that run first, and may return. */
  readonly before: readonly string[];
  /** The work for item `k`. */
  readonly body: readonly string[];
}

/** Each invocation takes `share` of the items. */
export const itemKernel = (items: number, share: number, { arrays, numbers, before, body }: ItemWork): Kernel =>
  wordKernel(invocationsFor(items, share), arrays, { items, ...numbers }, [
    ...before,
    headOf(share),
    ...block(`for (var k = head; k < min(head + ${LANES * share}u, params.items); k += ${LANES}u)`, body),
  ]);
