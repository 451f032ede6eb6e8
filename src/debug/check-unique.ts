// Tests the promise of `scatter(…, { unique: true })` on the data that is on the GPU now. The indices are read back, which
// gives the writer of each target. Then each gather of a target that another element writes is sent out of range, so the
// elements that lose their value are just those whose result depends on such a read, in a loop or not.
import { checkOptions, show } from '../check.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import { toLiveCount } from '../expression/arguments.js';
import { ELEMENT_INDEX } from '../expression/build.js';
import { entrywise } from '../expression/entrywise.js';
import { endOf, gatherNode } from '../expression/gather.js';
import { originOf, rewrite } from '../expression/graph.js';
import { indexing, whereLive } from '../expression/indexing.js';
import { isStaged, type Node } from '../expression/node.js';
import { tableNode } from '../expression/staged-nodes.js';
import { hasNoValue, indexOrNone } from '../expression/validity.js';
import type { Context, PrepareOptions } from '../gpu/context-types.js';
import { nodesOfJob } from '../gpu/job.js';
import { equals, ifElse, lessThan, or, sumOf } from '../ir/terms.js';
import { NO_INDEX } from '../ir/types.js';
import { jobOutputsOf, type JobOutputs, type Scattered } from '../schedule/gpu/job-outputs.js';
import {
  brokenPromise,
  checkAgainstWriters,
  lastStageOf,
  readsOfTarget,
  writersOf,
  writesInPlace,
} from '../schedule/gpu/unique-scatter.js';
import { scheduled } from '../schedule/scheduler.js';

/** The u32 that each element has. One that is past a live count has the index of no element. */
function readIndices(ctx: Context, node: Node, count: number, liveCounts: readonly View[]): Promise<Uint32Array> {
  const ofEach = indexing([whereLive(liveCounts, node, NO_INDEX), { ...ELEMENT_INDEX, count }], (value) => value);
  return ctx.read<Uint32Array>(scheduled(ofEach));
}

/** It is 1 in each element whose results depend on a gather of what another element writes. */
function conflictsOf(outputs: JobOutputs, gathers: ReadonlySet<Node>, writers: Node): Node {
  const unlessForeign = (node: Node, original: Node): Node => {
    if (node.tag !== 'gather' || !gathers.has(original)) return node;
    const [index, end = endOf(node.source)] = node.operands;
    const allowed = indexing([index, gatherNode(writers, index, NO_INDEX), ELEMENT_INDEX], (at, writer, i) =>
      ifElse(or(equals(writer, NO_INDEX), equals(writer, i)), at, NO_INDEX),
    );
    return { ...node, operands: [allowed, end], origin: originOf(node) };
  };
  const given = lastStageOf(outputs);
  const [before, after] = [given, rewrite(given, unlessForeign, isStaged)].map((nodes) =>
    entrywise('checkUnique', nodes.map(hasNoValue), sumOf, { type: 'f32' }),
  );
  return entrywise(
    'checkUnique',
    [before, after],
    ([x, y], { builder }) => ifElse(builder.build(lessThan(x, y), 'f32'), 1, 0),
    {
      type: 'u32',
      operandTypes: ['f32', 'f32'],
    },
  );
}

async function checkTarget(ctx: Context, outputs: JobOutputs, scatters: readonly Scattered[]): Promise<void> {
  const [{ into: target, elements }] = scatters;
  const written = await Promise.all(
    scatters.map(({ scatter, liveCounts }) => readIndices(ctx, indexOrNone(scatter.indices), elements, liveCounts)),
  );
  const writers = writersOf(written, target.count);
  // A job that does not write in place reads everything first.
  if (!writesInPlace(outputs, scatters)) return;

  const reads = readsOfTarget(outputs, target);
  const all = [...outputs.direct, ...outputs.byTarget.flat()];
  const liveCounts = all
    .map((output) => output.liveCounts)
    .reduce((common, next) => common.filter((count) => next.includes(count)));
  if (reads.some(({ tag }) => tag === 'load'))
    checkAgainstWriters(writers, await readIndices(ctx, ELEMENT_INDEX, elements, liveCounts), 'reads');
  const conflicts = conflictsOf(outputs, new Set(reads), tableNode(writers));
  const element = (await readIndices(ctx, conflicts, elements, liveCounts)).indexOf(1);
  if (element >= 0) brokenPromise(element, 'reads', 'an element of the target');
}

/**
 * Tests the promise of each `scatter` with `unique` in a job, on the data that its batches hold now. It writes no batch,
 * and reads results back, so call it when you set a job up or in a test.
 * @param ctx The context that has the batches.
 * @param work The expressions, as for `ctx.prepare`.
 * @param out The outputs, as for `ctx.prepare`.
 * @param options As for `ctx.prepare`.
 * @returns A promise that is fulfilled if there is no conflict.
 * @throws `overlap`, with the number of an element that writes or reads what another writes.
 * @example
 * await checkUnique(ctx, moved, scatter(X, picked, { unique: true }));
 */
export async function checkUnique(
  ctx: Context,
  work: object,
  out: object,
  options: PrepareOptions = {},
): Promise<void> {
  if (!ctx?.prepare) fail('type', `ctx is ${show(ctx)}. Pass a result of createContext.`);
  checkOptions(options, ['count']);
  const [nodes, outs] = nodesOfJob(work, out);
  const outputs = jobOutputsOf(nodes, outs, options.count === undefined ? undefined : toLiveCount(options.count));
  const promised = outputs.byTarget.filter((scatters) => scatters.some(({ scatter }) => scatter.isUnique));
  if (!promised.length) fail('option', 'No output is a scatter with unique. Pass the arguments of a job that has one.');
  for (const scatters of promised) await checkTarget(ctx, outputs, scatters);
}
