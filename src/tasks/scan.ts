// Running and total products, by reduce-then-scan. Each invocation multiplies one block of neighbours;
// the totals of the blocks are scanned in the same way; then each invocation walks its block again,
// starting from the product of all earlier blocks. That is about two products an element, and only
// the order of dispatches makes one invocation wait for another.
import { checkOptions, oneOf, wholeNumber } from '../check.js';
import type { NumberArray } from '../data/arrays.js';
import { fail } from '../errors.js';
import { compileFormula } from '../expression/compile.js';
import { toNode, toView, type Expression } from '../expression/expression.js';
import { identity } from '../expression/linear.js';
import type { Workshop } from '../gpu/job.js';
import { fixed, START, type Kernel, type Memory, type Operand } from '../wgsl/kernel.js';
import { refuseOverlap } from '../wgsl/overlap.js';
import { block } from '../wgsl/print.js';
import { printProduct } from '../wgsl/product.js';
import type { View } from '../wgsl/view.js';
import { loadMatrix, storeMatrix, workingElement } from './matrices.js';
import { defineTask, type Task } from './task.js';

export interface ScanOptions {
  /** Where each new factor goes. `'right'` (the default) gives A[0]·A[1]·…·A[i]; `'left'` gives A[i]·…·A[1]·A[0]. */
  side?: 'right' | 'left';
  /** The batch is many sequences of this length, and the product restarts at each. Default: one sequence. */
  length?: number;
}

/** Matrices per invocation. Longer blocks mean fewer dispatches, and fewer invocations to fill a GPU. */
const BLOCK = 16;

/** One level of the recursion: `source` holds sequences of `length`. */
interface Level {
  readonly source: View;
  readonly length: number;
  readonly side: 'right' | 'left';
  readonly workshop: Workshop;
}

const blocksOf = ({ length }: Level): number => Math.ceil(length / BLOCK);

/** The elements of the blocks from `start` to `end`, counted over all sequences. */
function reachOf(level: Level): NonNullable<Operand['reach']> {
  const blocks = blocksOf(level);
  const firstOf = (t: number): number => Math.floor(t / blocks) * level.length + (t % blocks) * BLOCK;
  return (start, end) => [firstOf(start), firstOf(end)];
}

/** A kernel in which invocation t folds block t into `running`. The hooks add to that loop. */
function foldKernel(
  level: Level,
  out: Operand,
  hooks: { carry?: Operand; each?: (memory: Memory) => string[]; last?: (memory: Memory) => string[] },
): Kernel {
  const { arithmetic } = out.view.element;
  const { carry, each, last } = hooks;
  const source: Operand = { name: 'factors', view: level.source, reach: reachOf(level) };
  const product = printProduct('product', level.workshop.method, arithmetic);
  return {
    ...product,
    arithmetic,
    invocations: (level.source.count / level.length) * blocksOf(level),
    operands: [source, ...(carry ? [carry] : []), out],
    uniforms: [START, fixed('length', level.length), fixed('blocks', blocksOf(level))],
    body: (memory) => [
      'let t = params.start + i;',
      'let head = t / params.blocks * params.length;',
      `let first = head + t % params.blocks * ${BLOCK}u;`,
      `let end = min(first + ${BLOCK}u, head + params.length);`,
      `var running: ${arithmetic.matrix};`,
      ...(carry
        ? block('if (first > head)', [
            ...loadMatrix(memory, carry, '(t - 1u)', 'before', arithmetic),
            'running = before;',
          ])
        : []),
      ...block('for (var j = first; j < end; j++)', [
        ...loadMatrix(memory, source, 'j', 'next', arithmetic),
        `if (j == ${carry ? 'head' : 'first'}) { running = next; }`,
        `else { running = product(${level.side === 'right' ? 'running, next' : 'next, running'}); }`,
        ...(each?.(memory) ?? []),
      ]),
      ...(last?.(memory) ?? []),
    ],
  };
}

/** Writes the product of each block to `totals`. */
function reduceKernel(level: Level, totals: View): Kernel {
  const out: Operand = { name: 'totals', view: totals, written: true };
  return foldKernel(level, out, { last: (memory) => storeMatrix(memory, out, 'i', 'running') });
}

/** The level above: the totals of this one's blocks, and the kernel that computes them. */
function ascend(level: Level, out: View): [Level, Kernel] {
  const length = blocksOf(level);
  const source = level.workshop.scratch((level.source.count / level.length) * length, workingElement(out));
  return [{ ...level, source, length }, reduceKernel(level, source)];
}

function planScan(level: Level, view: View): Kernel[] {
  const out: Operand = { name: 'products', view, written: true, reach: reachOf(level) };
  const each = (memory: Memory): string[] => storeMatrix(memory, out, 'j', 'running');
  if (blocksOf(level) === 1) return [foldKernel(level, out, { each })];
  const [above, reduce] = ascend(level, view);
  const carry: Operand = { name: 'carries', view: above.source, reach: (start, end) => [Math.max(start - 1, 0), end] };
  return [reduce, ...planScan(above, above.source), foldKernel(level, out, { carry, each })];
}

function planTotal(level: Level, out: View): Kernel[] {
  if (blocksOf(level) === 1) return [reduceKernel(level, out)];
  const [above, reduce] = ascend(level, out);
  return [reduce, ...planTotal(above, out)];
}

function readArguments(task: string, matrices: unknown, options: ScanOptions): Omit<Level, 'workshop'> {
  checkOptions(options, ['side', 'length']);
  const source = toView(`The operand of ${task}`, matrices, 'matrix');
  const length = wholeNumber('length', options.length ?? (source.count || 1), 1);
  if (source.count % length) {
    fail(
      'length',
      `${source.count} matrices are no whole number of sequences of ${length}. Pad the last with identities, or change length.`,
    );
  }
  return { source, length, side: oneOf('side', options.side ?? 'right', ['right', 'left'] as const) };
}

type Matrices<T extends NumberArray> = Expression<'matrix', T> & { readonly count: number };

/**
 * The running products of a batch, each including its own element. The output may be the batch itself.
 * @example
 * await ctx.prepare(scan(turns, { length: 1000 }), attitudes);
 */
export function scan<T extends NumberArray>(matrices: Matrices<T>, options: ScanOptions = {}): Task<T> {
  const level = readArguments('scan', matrices, options);
  return defineTask('scan', level.source, level.source.count, (out, workshop) => {
    refuseOverlap(out, level.source, true);
    return planScan({ ...level, workshop }, out);
  });
}

/**
 * The whole product of each sequence: what `scan` ends it with, for half the work.
 * With no `length`, an empty batch gives the identity.
 * @example
 * await ctx.prepare(total(layers, { length: 40 }), stacks);
 */
export function total<T extends NumberArray>(matrices: Matrices<T>, options: ScanOptions = {}): Task<T> {
  const level = readArguments('total', matrices, options);
  const sequences = options.length === undefined ? 1 : level.source.count / level.length;
  return defineTask('total', level.source, sequences, (out, workshop) => {
    refuseOverlap(out, level.source, false);
    if (!level.source.count) return [compileFormula([toNode('identity', identity)], [out], workshop.method)];
    return planTotal({ ...level, workshop }, out);
  });
}
