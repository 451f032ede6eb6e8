// Which reductions and outputs the job option { count } limits.
//
// With no reduction, it limits all outputs. Otherwise, let N be the number of terms of the reductions that do not read
// a segmented or by-index result, and S the batches of N elements that the terms of any reduction read. An expression
// of N elements is limited if it reads a batch of S, or if it reads no result of a reduction that has N elements.
// "Reads" is always element by element.
//
// The rule leaves open whether the indices of a scatter-add or of a scatter are among what is read, and whether a
// result with a single segment is segmented. A program is rejected if either question changes what is limited.
import { demand } from './types.js';

function limitedBy({ withIndices, withSingleSegments }, facts, outputs) {
  const reductions = facts.filter(({ op }) => op === 'reduce');
  if (reductions.length === 0) return outputs;

  const readBy = (value, index) =>
    [...value.reads, ...(withIndices && index ? index.reads : [])].map((id) => facts[id]);
  const readByTerms = ({ node: { args, bin } }) => [
    ...readBy(facts[args[bin ? 1 : 0]], facts[args[1]]),
    ...args.slice(2).flatMap((counter) => readBy(facts[counter])),
  ];
  // The gradient of a gather is a scatter-add.
  const isScatterAdd = ({ isTotal, node: { args } }) =>
    isTotal &&
    [...facts[args[0]].reaches].some(
      (id) => facts[id].op === 'gather' && facts[facts[id].node.args[0]].reaches.has(args[1]),
    );
  const isGrouped = (fact) =>
    fact.op === 'reduce' ? fact.node.length || fact.node.args.length > 1 : isScatterAdd(fact);
  const isResult = (fact) =>
    fact.op === 'reduce' || isScatterAdd(fact) || (fact.isTotal && facts[fact.node.args[1]].count === undefined);

  const readsGroups = (fact) =>
    readByTerms(fact).some((read) => isGrouped(read) && (withSingleSegments || read.count !== 1));
  const numbers = new Set(reductions.filter((fact) => !readsGroups(fact)).map(({ termCount }) => termCount));
  if (numbers.size > 1) numbers.delete(1);
  demand(numbers.size === 1, 'The count could limit reductions of two lengths.');
  const [N] = numbers;

  const S = new Set(reductions.flatMap(readByTerms).filter(({ op, count }) => op === 'batch' && count === N));
  const isLimited = (count, reads) =>
    count === N && (reads.some((fact) => S.has(fact)) || !reads.some((fact) => isResult(fact) && fact.count === N));
  return [
    ...reductions.filter((fact) => isLimited(fact.termCount, readByTerms(fact))),
    ...outputs.filter(({ count, value, index }) => isLimited(count, readBy(value, index))),
  ];
}

const READINGS = [true, false].flatMap((withIndices) =>
  [true, false].map((withSingleSegments) => ({ withIndices, withSingleSegments })),
);

/** Gives the set of the limited outputs and of the facts of the reductions whose terms are limited. */
export function applyCountOption(facts, outputs) {
  const [limited, ...others] = READINGS.map((reading) => limitedBy(reading, facts, outputs));
  demand(
    others.every((other) => other.length === limited.length && other.every((each, k) => each === limited[k])),
    'The rule is open.',
  );
  return new Set(limited);
}
