// Reductions across a batch.
import { checkOptions, wholeNumber } from '../check.js';
import { fail } from '../errors.js';
import { checkIndexable, toIndices } from '../expression/gather.js';
import type { Node } from '../expression/node.js';
import { domainOf } from '../expression/space.js';
import { oneSegment, reduceByIndexNode, reduceNode } from '../expression/staged-nodes.js';
import type { ReducerName } from '../ir/reducers.js';
import { toTerms, type Reduction } from './reduce-range.js';

export interface Grouping {
  length?: unknown;
  by?: unknown;
  count?: unknown;
}

type Reduce = (reducer: ReducerName, yields: Reduction['yields']) => Node;

/** The function that groups and reduces terms in the way that the options ask for. */
function groupingOf(name: string, terms: Node, { length, by, count }: Grouping): Reduce {
  const what = `The operand of ${name}`;
  if (by !== undefined || count !== undefined) {
    if (by === undefined) {
      fail(
        'option',
        'count is the number of targets of a reduction by index. Pass by too, or give the batch a live count with part({ count }).',
      );
    }
    if (length !== undefined) fail('option', `${name} was given both length and by. Pass one of them.`);
    const targets = checkIndexable('count, the number of targets,', count);
    const indices = toIndices('by', by, targets);
    const domain = { ...domainOf(what, [terms, indices]), terms: [terms, indices] };
    return (reducer, yields) => reduceByIndexNode(name, { reducer, yields }, [[terms, indices]], domain, targets);
  }
  const domain = { ...domainOf(what, [terms]), terms: [terms] };
  const elements = domain.count;
  const size = length === undefined ? elements : wholeNumber('length', length, 1);
  if (size && elements % size) {
    fail(
      'length',
      `${elements} elements are no whole number of segments of ${size}. Change length, or take a part of the batch.`,
    );
  }
  const segments = length === undefined ? oneSegment(domain) : { domain, length: size, count: elements / size };
  return (reducer, yields) => reduceNode(name, reducer, yields, terms, segments);
}

/** The value, and then the index if the reduction yields one. */
export function reduceBatch(reduction: Reduction, value: unknown, options: Grouping = {}): Node[] {
  const { name, reducer, yields } = reduction;
  checkOptions(options, ['length', 'by', 'count', ...(reducer === 'sum' ? ['resolution'] : [])]);
  const terms = toTerms(reduction, `The operand of ${name}`, value);
  const reduce = groupingOf(name, terms, options);
  const wanted: Reduction['yields'][] = yields === 'index' ? ['value', 'index'] : ['value'];
  return wanted.map((each) => reduce(reducer, each));
}
