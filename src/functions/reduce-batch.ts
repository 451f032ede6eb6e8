// Reductions across a batch.
import { checkOptions, wholeNumber } from '../check.js';
import { fail } from '../errors.js';
import { operation } from '../expression/build.js';
import { entrywise } from '../expression/entrywise.js';
import { toIndices } from '../expression/gather.js';
import { elementwiseOperands } from '../expression/graph.js';
import type { Node } from '../expression/node.js';
import { requireCount } from '../expression/space.js';
import { oneSegment, reduceNode, scatterAddNode } from '../expression/staged-nodes.js';
import { synthesized } from '../graph.js';
import type { ReducerName } from '../ir/reducers.js';
import { equals, ifElse } from '../ir/terms.js';
import { invalidOf, scalarTypeOf } from '../ir/types.js';
import { scheduled } from '../schedule/scheduler.js';
import { toTerms, type Reduction } from './reduce-range.js';

export interface Grouping {
  length?: unknown;
  by?: unknown;
  count?: unknown;
}

type Reduce = (reducer: ReducerName, yields: Reduction['yields'], operand: Node) => Node;

/** The function that groups and reduces terms in the way that the options ask for. */
function groupingOf(name: string, terms: Node, { length, by, count }: Grouping): Reduce {
  const what = `The operand of ${name}`;
  if (by !== undefined || count !== undefined) {
    if (by === undefined) {
      fail('option', 'count is the number of targets of a scatter-add. Pass by too, or pass a live count to prepare.');
    }
    if (length !== undefined) fail('option', 'sum was given both length and by. Pass one of them.');
    const targets = wholeNumber('count, the number of targets,', count);
    const indices = toIndices('by', by, targets);
    const elements = requireCount(what, [terms, indices]);
    return (_reducer, _yields, operand) => scatterAddNode([[operand, indices]], elements, targets);
  }
  const elements = requireCount(what, [terms]);
  const size = length === undefined ? elements : wholeNumber('length', length, 1);
  if (size && elements % size) {
    fail(
      'length',
      `${elements} elements are no whole number of segments of ${size}. Change length, or take a part of the batch.`,
    );
  }
  const segments = length === undefined ? oneSegment(elements) : { elements, length: size, count: elements / size };
  return (reducer, yields, operand) => reduceNode(name, reducer, yields, operand, segments);
}

/** Whether an element may be left with no value, by a gather or by a loop. */
const mayFail = /* @__PURE__ */ synthesized<Node, boolean>(
  elementwiseOperands,
  ({ tag }, others) => tag === 'gather' || tag === 'counter' || others.includes(true),
);

/** A term with no value makes a float sum NaN. Integers have none, so a float sum beside them finds such a term. */
function checked(result: Node, terms: Node, reduce: Reduce): Node {
  if (terms.type === 'f32' || terms.type === 'complex' || !mayFail(terms)) return result;
  const zero = operation('sum', 'scalar', [terms], () => [0], {
    type: 'f32',
    operandTypes: [scalarTypeOf(terms.type)],
  });
  return entrywise(
    result.name,
    [result, reduce('sum', 'value', zero)],
    ([entry, canary], { type }) => (type === 'f32' ? entry : ifElse(equals(canary, canary), entry, invalidOf(type))),
    { type: result.type, operandTypes: [undefined, 'f32'] },
  );
}

/** The value, and then the index if the reduction yields one. */
export function reduceBatch(reduction: Reduction, value: unknown, options: Grouping = {}): Node[] {
  const { name, reducer, yields } = reduction;
  checkOptions(options, reducer === 'sum' ? ['length', 'by', 'count'] : ['length']);
  const terms = toTerms(reduction, `The operand of ${name}`, value);
  const reduce = groupingOf(name, terms, options);
  const wanted: Reduction['yields'][] = yields === 'index' ? ['value', 'index'] : ['value'];
  return wanted.map((each) => scheduled(checked(reduce(reducer, each, terms), terms, reduce)));
}
