// Sums by index whose terms are not stored. That is the way for the gradient of a gather in a loop, where an element
// has any number of terms, and for more terms than one binding holds. Each term is deposited where it is computed.
import { lengthOf } from '../data/elements.js';
import { marked } from '../autodiff/variables.js';
import { node, scalarTypeOf, type Lowering, type Node } from '../expression/node.js';
import { postOrder } from '../graph.js';
import { lessThan, and, ifElse } from '../math/algebra.js';
import { deposit } from '../ir/deposit.js';
import { flowBack, type Flow } from '../autodiff/reverse.js';
import { sum, times, type Atom, type NumberType, type Term } from '../paper/program.js';
import { ELEMENT_INDEX, formatFor, setting, valid } from '../expression/indexing.js';
import { inStepWith, pairsOf, type Shared } from '../expression/staged-nodes.js';

/** A marked gather. Its operands are the gather and its index. */
interface Tap extends Node {
  readonly mark?: object;
}

export const tapped = (gathered: Node, mark: object): Tap => ({
  ...marked(gathered),
  operands: [gathered, gathered.operands[0]],
  operandTypes: [undefined, 'u32'],
  // The gather has already asked for its index.
  present: ([own]) => own,
  mark,
});

export const tapsOf = (scalar: Node, mark: object): Tap[] =>
  postOrder<Tap>([scalar], inStepWith).filter((own) => own.mark === mark);

/** The node whose lowering makes the deposits of `result`, which is computed in `kind`. It is 0 if it has a value. */
export function depositsOf(result: Shared, kind: NumberType): Node {
  const { work, operands } = result;
  const format = formatFor(result.shape, kind);
  const word = scalarTypeOf(kind);
  const pairs =
    work.way === 'taps' ? tapsOf(operands[0], work.mark).map((tap) => [tap, tap.operands[1]]) : pairsOf(result);

  const flowsOf = (scalar: Atom, terms: Atom[][], { builder, roundoff }: Lowering): Flow[][] =>
    work.way === 'taps'
      ? terms.map(flowBack(builder, scalar, terms.flat(), roundoff))
      : terms.map((values) => [{ turns: [], condition: 1, values }]);

  const lower: Node['lower'] = ([[targets], [length], [zero], [element], [scalar], ...given], lowering) => {
    const { builder } = lowering;
    const whole = (term: Term): Atom => builder.bind(term, 'u32');
    let deposits = 0;
    const made = flowsOf(
      scalar,
      given.filter((_, k) => k % 2 === 0),
      lowering,
    ).flatMap((flows, n) =>
      flows.map(({ turns, condition, values }) => {
        const [index] = given[2 * n + 1];
        const counts = whole(and(condition, lessThan(index, targets)));
        const each = values.flatMap((value, k) => {
          const parts: Term[] =
            kind === 'complex'
              ? [
                  ['re', value],
                  ['im', value],
                ]
              : [value];
          return parts.map((number, part) => {
            const place = whole(sum(zero, times(index, length), parts.length * format.layout.positions[k] + part));
            return value === 0
              ? 0
              : builder.bind(deposit(place, ifElse(counts, number, 0), deposits++, element, ...turns), word);
          });
        });
        return turns.reduceRight((inner, turn) => whole(['sum', turn, inner]), whole(sum(...each)));
      }),
    );
    return [sum(...made)];
  };
  const terms = work.way === 'taps' ? pairs.flat() : pairs.flat().map(valid);
  // With the zero, a place is never a constant, which would be printed in the type of the value.
  const numbers = [...[result.count, lengthOf(format), 0].map(setting), ELEMENT_INDEX];
  return valid(
    node('sum', 'scalar', [...numbers, work.way === 'taps' ? operands[0] : terms[0], ...terms], lower, {
      kind: 'u32',
      operandTypes: [...numbers.map(() => 'u32' as const), word, ...pairs.flatMap(() => [word, 'u32' as const])],
      present: (all) => all[numbers.length],
    }),
  );
}
