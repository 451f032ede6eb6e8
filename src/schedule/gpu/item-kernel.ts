// Kernels that go over many items, and that mostly find nothing to do. A software adapter pays for each invocation that
// it starts, so there one takes many items. On hardware each has its own, and none waits for another's loads.
import type { Kernel } from '../../wgsl/kernel.js';
import { block } from '../../wgsl/text.js';
import { wordKernel, type WordArrays } from './word-kernel.js';

/** The items of one invocation lie this far apart, so that neighbouring invocations have neighbouring items. */
export const LANES = 64;

/**
 * The items of one invocation. In software they are as many as leave 2,048 invocations, and few enough for lavapipe, which
 * ends an invocation's loops after 65,535 iterations.
 */
export const shareOf = (items: number, isSoftware: boolean): number =>
  isSoftware ? Math.min(Math.ceil(items / 2048), 1024) : 1;

export const invocationsFor = (items: number, share: number): number => LANES * Math.ceil(items / (LANES * share));

/** The first item of invocation `t`. */
export const HEAD = `let head = t / ${LANES}u * ${LANES}u * params.share + t % ${LANES}u;`;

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
  wordKernel(invocationsFor(items, share), arrays, { items, share, ...numbers }, [
    ...before,
    HEAD,
    ...block(`for (var k = head; k < min(head + ${LANES}u * params.share, params.items); k += ${LANES}u)`, body),
  ]);
