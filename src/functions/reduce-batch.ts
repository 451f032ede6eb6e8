// Sums, extremes and their indices across a batch.
import { checkOptions, wholeNumber } from '../check.js';
import { fail } from '../errors.js';
import { entrywise } from '../expression/entrywise.js';
import { node, scalarTypeOf, type Node } from '../expression/node.js';
import { synthesized } from '../graph.js';
import { ifElse } from '../math/algebra.js';
import { invalidOf } from '../ir/loops.js';
import { across } from '../schedule/scheduler.js';
import { toIndices } from '../expression/gather.js';
import {
  inStepWith,
  requireCount,
  shared,
  sumByIndex,
  type Reduction,
  type Shared,
} from '../expression/staged-nodes.js';
import { EXTREME_OF, toTerms } from './reduce-range.js';

export interface Grouping {
  length?: unknown;
  by?: unknown;
  count?: unknown;
}

/** The function that combines terms in the way that the options ask for. */
function combinerFor(
  word: Reduction,
  terms: Node,
  { length, by, count }: Grouping,
): (own: Reduction, operand: Node) => Shared {
  const what = `The operand of ${word}`;
  if (by !== undefined || count !== undefined) {
    if (by === undefined)
      fail(
        'option',
        'count is the number of targets of a sum by index. Pass by too, or pass a count on the GPU to prepare.',
      );
    if (length !== undefined) fail('option', 'sum was given both length and by. Pass one of them.');
    const targets = wholeNumber('count, the number of targets,', count);
    const indices = toIndices('by', by, targets);
    const elements = requireCount(what, [terms, indices]);
    return (_, operand) => sumByIndex([[operand, indices]], elements, targets);
  }
  const elements = requireCount(what, [terms]);
  const run = length === undefined ? elements : wholeNumber('length', length, 1);
  if (run && elements % run) {
    fail(
      'length',
      `${elements} elements are no whole number of runs of ${run}. Change length, or take a part of the batch.`,
    );
  }
  const runs = length === undefined ? 1 : elements / run;
  return (own, operand) =>
    shared(word, operand.shape, own in EXTREME_OF ? 'u32' : operand.kind, runs, [operand], {
      way: 'runs',
      word: own,
      elements,
      length: run,
    });
}

/** Whether an element may be left with no value, by a gather or by a loop. */
const mayFail = /* @__PURE__ */ synthesized<Node, boolean>(
  inStepWith,
  ({ gathers, loops }, others) => Boolean(gathers ?? loops) || others.includes(true),
);

/** A term with no value makes a float sum NaN. Integers have none, so a float sum beside them finds such a term. */
function checked(result: Node, terms: Node, combine: (own: Reduction, operand: Node) => Shared): Node {
  if (terms.kind === 'f32' || terms.kind === 'complex' || !mayFail(terms)) return result;
  const zero = node('sum', 'scalar', [terms], () => [0], { kind: 'f32', operandTypes: [scalarTypeOf(terms.kind)] });
  return entrywise(
    result.name,
    [result, combine('sum', zero)],
    ([entry, canary], { builder, word }) =>
      word === 'f32' ? entry : ifElse(builder.bind(['==', canary, canary], 'f32'), entry, invalidOf(word)),
    { kind: result.kind, operandTypes: [undefined, 'f32'] },
  );
}

/** The result of each of `words`, which one word of the vocabulary gives together. */
export function combineAcross(words: readonly Reduction[], value: unknown, options: Grouping = {}): Node[] {
  const [word] = words;
  checkOptions(options, word === 'sum' ? ['length', 'by', 'count'] : ['length']);
  const terms = toTerms(word, `The operand of ${word}`, value);
  const combine = combinerFor(word, terms, options);
  return words.map((own) => across(checked(combine(own, terms), terms, combine)));
}
