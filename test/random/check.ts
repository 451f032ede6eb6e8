// The type checker for whole programs. A program is { runner, nodes, outputs, count? }, where `runner` is 'cpu',
// 'compute' or 'jobs', and `count` is the batch that is passed as the job option { count }. An output is:
//
// node     The expression.
// type     The type of the target, for an expression that has none.
// length   The number of elements of a new target, for a scatter or for an expression that broadcasts.
// into     The batch of the program that is written in place. Without it, the target is new and filled with 9s.
// index    The indices of a scatter.
// margin   The new target is a part of a batch that has so many more elements at each end.
// live     The counter of the live count of the new target.
import { applyCountOption } from './count-option.js';
import { broadcasts, commonCount, demand, describe, fits, indexType, isCounterBatch } from './types.js';
import { isTypeless } from './values.js';

/** The node that an input or a call of a formula stands for. */
const throughFormulas = (fact, facts) =>
  ['input', 'call'].includes(fact.op) ? throughFormulas(facts[fact.node.args[0]], facts) : fact;

/**
 * The lengths that a result of `compute` may have. The manual does not say whether a result of one element broadcasts.
 */
function resultLengths(value, facts) {
  if (!broadcasts(value.count)) return [value.count];
  const counts = new Set(facts.filter(({ op, count }) => op === 'batch' && count !== 1).map(({ count }) => count));
  const [common = 1] = counts;
  if (value.varies && value.count === undefined) {
    demand(counts.size <= 1, 'The result has no count.');
    return [common];
  }
  const crosses = facts.some(({ op }) => op === 'gather' || op === 'reduce');
  return counts.size === 1 && (value.varies || !crosses) ? [1, common] : [1];
}

function describeOutput(output, isJob, facts) {
  const [value, index, into, live] = [output.node, output.index, output.into, output.live].map((id) => facts[id]);
  const operands = index ? [value, index] : [value];
  demand(
    value.shape && value.op !== 'array' && operands.every(({ scope }) => scope.size === 0),
    'An output is no expression.',
  );
  demand(isJob || !(index || live || output.margin), 'Only a job has such an output.');
  demand(!live || (isCounterBatch(live) && !index && !into && !output.margin), 'A live count is a batch of one u32.');
  const type = isTypeless(value.type) ? (into?.type ?? output.type ?? 'f32') : value.type;
  demand(fits(value, type), 'The target has another type.');
  if (into)
    demand(
      into.op === 'batch' && into.type === type && into.shape === value.shape && !output.margin,
      'The target differs.',
    );

  const natural = commonCount(operands.map(({ count }) => count));
  const lengths = isJob
    ? [into?.count ?? (index || broadcasts(natural) ? (output.length ?? 1) : natural)]
    : resultLengths(value, facts);
  const length = Math.max(...lengths);
  if (index) demand(natural !== undefined && !into?.node.args.length, 'The scatter has no count.');
  else demand(broadcasts(natural) || natural === length, 'The target has another count.');
  demand(!into || (lengths.length === 1 && length === into.count), 'The target has another count.');
  demand(!live || length > 1, 'A live count needs several elements.');
  return {
    value,
    index,
    indexType: index && indexType(index, length),
    into,
    live: live ?? facts[into?.node.args[0]],
    type,
    length,
    lengths,
    margin: output.margin ?? 0,
    count: index ? natural : length,
    reads: operands.flatMap(({ reads }) => [...reads].map((id) => facts[id])),
  };
}

function checkOverlap(output, outputs, facts) {
  for (const other of outputs) {
    if (other !== output && other.into === output.into)
      demand(output.index && other.index && output.count === other.count, 'Two outputs have one target.');
    if (output.index) continue;
    const gathers = other.reads.some(
      ({ op, node }) => op === 'gather' && throughFormulas(facts[node.args[0]], facts) === output.into,
    );
    demand(!gathers && (other.count === output.count || !other.reads.includes(output.into)), 'An output would race.');
  }
}

/** Gives the program with the facts about its nodes and outputs, or throws a rejection. */
export function check(program) {
  const facts = [];
  for (const node of program.nodes) facts.push(describe(node, facts));
  const bound = facts.flatMap(({ binds }) => binds ?? []);
  demand(new Set(bound).size === bound.length, 'A variable is bound twice.');
  // The library has one object for each result of a fold, and a gradient knows its variable by that object.
  const results = program.nodes.filter(({ op }) => op === 'result').map(({ args, position }) => `${args} ${position}`);
  demand(new Set(results).size === results.length, 'One result of a fold is two nodes.');

  const isJob = program.runner === 'jobs';
  const outputs = program.outputs.map((output) => describeOutput(output, isJob, facts));
  for (const output of outputs) if (output.into) checkOverlap(output, outputs, facts);

  const hasLiveCount =
    outputs.some(({ live }) => live) || facts.some(({ op, node }) => op === 'batch' && node.args.length);
  demand(isJob || !hasLiveCount, 'Only a job has live counts.');
  const count = facts[program.count];
  demand(!count || (isJob && isCounterBatch(count) && !hasLiveCount), 'The option count is a batch of one u32.');
  return { program, facts, outputs, count, limited: count ? applyCountOption(facts, outputs) : new Set() };
}
