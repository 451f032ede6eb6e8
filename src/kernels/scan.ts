// Running and total products, by reduce-then-scan. Each invocation multiplies one block of neighbours;
// the totals of the blocks are scanned in the same way; then each invocation walks its block again,
// starting from the product of all earlier blocks. That is about two products an element, and only
// the order of dispatches makes one invocation wait for another.
import { checkOptions, oneOf, wholeNumber } from '../check.js';
import type { NumberArray } from '../data/arrays.js';
import { ENTRIES, type Shape } from '../data/layouts.js';
import { checkNoOverlap } from '../data/overlap.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { toNode, toView } from '../expression/arguments.js';
import { operation } from '../expression/build.js';
import type { Expression } from '../expression/expression.js';
import type { Node } from '../expression/node.js';
import { diagonalOf } from '../math/algebra.js';
import type { Kernel } from '../wgsl/kernel.js';
import { formulaKernel } from './formula.js';
import { blockKernel, blocksOf, type Level } from './scan-blocks.js';
import { defineTask, SHAPES_OF_TASKS, workingFormat, type Task } from './task.js';

export interface ScanOptions {
  /** Where each new factor goes. `'right'` (the default) gives A[0]·A[1]·…·A[i]; `'left'` gives A[i]·…·A[1]·A[0]. */
  side?: 'right' | 'left';
  /** The batch is many sequences of this length, and the product restarts at each. Default: one sequence. */
  length?: number;
}

/** Writes the product of each block to `totals`. */
const reduceKernel = (level: Level, totals: View): Kernel => blockKernel(level, { out: totals, isRunning: false });

/** The level above: the totals of this one's blocks, and the kernel that computes them. */
function ascend(level: Level, out: View): [Level, Kernel] {
  const length = blocksOf(level);
  const source = level.scratch.allocate((level.source.count / level.length) * length, workingFormat(out));
  return [{ ...level, source, length }, reduceKernel(level, source)];
}

function planScan(level: Level, out: View): Kernel[] {
  if (blocksOf(level) === 1) return [blockKernel(level, { out, isRunning: true })];
  const [above, reduce] = ascend(level, out);
  return [
    reduce,
    ...planScan(above, above.source),
    blockKernel(level, { out, isRunning: true, carries: above.source }),
  ];
}

function planTotal(level: Level, out: View): Kernel[] {
  if (blocksOf(level) === 1) return [reduceKernel(level, out)];
  const [above, reduce] = ascend(level, out);
  return [reduce, ...planTotal(above, out)];
}

function readArguments(task: string, matrices: unknown, options: ScanOptions): Omit<Level, 'method' | 'scratch'> {
  checkOptions(options, ['side', 'length']);
  const source = toView(`The operand of ${task}`, matrices, SHAPES_OF_TASKS);
  const length = wholeNumber('length', options.length ?? (source.count || 1), 1);
  if (source.count % length) {
    fail(
      'length',
      `${source.count} matrices are no whole number of sequences of ${length}. Pad the last with identities, or change length.`,
    );
  }
  return { source, length, side: oneOf('side', options.side ?? 'right', ['right', 'left'] as const) };
}

const identityOf = (shape: Shape): Node =>
  operation('identity', shape, [], () => [...diagonalOf([1, 1, 1]), 0, 0, 0].slice(0, ENTRIES[shape]));

const TO_ADD = 'sum(x) to add up a batch, since total multiplies';

type Matrices<T extends NumberArray> = Expression<'matrix' | 'transform', T> & { readonly count: number };

/**
 * The running products of a batch, each including its own element. The output may be the batch itself.
 * @param matrices A batch of matrices or transforms.
 * @param options The `side` for each new factor, and the `length` of each sequence.
 * @returns A task for `ctx.prepare`, with one result for each element.
 * @throws `length` if the batch is no whole number of sequences.
 * @example
 * await ctx.prepare(scan(rotations, { length: 1000 }), attitudes);
 */
export function scan<T extends NumberArray>(matrices: Matrices<T>, options: ScanOptions = {}): Task<T> {
  const level = readArguments('scan', matrices, options);
  return defineTask('scan', level.source, level.source.count, (out, method, scratch) => {
    checkNoOverlap(out, level.source, true);
    return planScan({ ...level, method, scratch }, out);
  });
}

/**
 * The whole product of each sequence: what `scan` ends it with, for half the work.
 * With no `length`, an empty batch gives the identity.
 * @param matrices A batch of matrices or transforms.
 * @param options The `side` for each new factor, and the `length` of each sequence.
 * @returns A task for `ctx.prepare`, with one result for each sequence.
 * @throws `length` if the batch is no whole number of sequences.
 * @example
 * await ctx.prepare(total(layers, { length: 40 }), stacks);
 */
export function total<T extends NumberArray>(matrices: Matrices<T>, options: ScanOptions = {}): Task<T> {
  toNode('The operand of total', matrices, SHAPES_OF_TASKS, { scalar: TO_ADD, vector: TO_ADD });
  const level = readArguments('total', matrices, options);
  const sequences = options.length === undefined ? 1 : level.source.count / level.length;
  return defineTask('total', level.source, sequences, (out, method, scratch) => {
    checkNoOverlap(out, level.source, false);
    const one = identityOf(out.layout.shape);
    if (!level.source.count) return [formulaKernel([one], [out], method)];
    return planTotal({ ...level, method, scratch }, out);
  });
}
