// Scatter-adds whose terms are not stored. That is the way for the gradient of a gather in a loop, where an element
// has any number of terms, and for more terms than one binding holds. Each term is added atomically where it is computed.
import type { Adjoint } from '../autodiff/adjoints.js';
import { backpropagate } from '../autodiff/reverse.js';
import { tapsOf } from '../autodiff/variables.js';
import { lengthOf, type Format } from '../data/elements.js';
import type { Stored } from '../data/stored.js';
import type { View } from '../data/view.js';
import { ELEMENT_INDEX, operation, uniformNumber } from '../expression/build.js';
import { isOk, overran } from '../expression/flags.js';
import type { GatherGradientNode, Lower, Lowering, Node, ReduceByIndexNode } from '../expression/node.js';
import { pairsOf } from '../expression/staged-nodes.js';
import { range } from '../integers.js';
import type { Term, Value } from '../ir/instructions.js';
import { reduceOver } from '../ir/loops.js';
import { and, ifElse, lessThan, not, or, partsOf, sum, sumOf, times } from '../ir/terms.js';
import { scalarTypeOf, type NumberType } from '../ir/types.js';
import { formatFor, INDICES } from './formats.js';
import { Stages } from './stages.js';

type AtomicSum = ReduceByIndexNode | GatherGradientNode;

/** The node whose lowering makes the additions of `result`, which is computed in `type`. Its value is 0. */
export function atomicAdditionsOf(result: AtomicSum, type: NumberType): Node {
  const format = formatFor(result.shape, type);
  const amountType = scalarTypeOf(type);
  const isGradient = result.tag === 'gatherGradient';
  const pairs = isGradient ? tapsOf(result).map((tap) => [tap, tap.operands[1]]) : pairsOf(result);

  /** For each pair, its terms in each nest of loops. */
  function termsOf(scalar: Value, values: Value[][], { builder, roundoff }: Lowering): Adjoint[][] {
    if (!isGradient) return values.map((gradients) => [{ counters: [], condition: true, gradients }]);
    const adjoints = backpropagate(builder, scalar, values.flat(), roundoff);
    if (result.yields === 'gradient') return values.map((entries) => adjoints.take(entries));
    const reached = (entry: Value, k: number, { length }: Value[]): Adjoint[] =>
      adjoints.take([entry]).map((adjoint) => ({ ...adjoint, gradients: range(length).map((n) => Number(n === k)) }));
    return values.map((entries) => entries.flatMap(reached));
  }

  const lower: Lower = ([[targets], [length], [element], [scalar], ...given], lowering) => {
    const { builder } = lowering;
    const u32 = (term: Term): Value => builder.build(term, 'u32');
    let serial = 0;
    const additionsFor = (
      index: Value,
      { counters, condition, gradients }: Adjoint,
      isInRange: Term = lessThan(index, targets),
    ): Value => {
      const counts = u32(and(condition, isInRange));
      const each = gradients.flatMap((entry, k) => {
        const parts = type === 'complex' ? partsOf(entry) : [entry];
        return parts.map((number, part) => {
          const address = u32(sum(times(index, length), parts.length * format.layout.positions[k] + part));
          const amount = builder.build(ifElse(counts, number, 0), amountType);
          const repeatedFor = [element, ...counters];
          return amount === 0
            ? 0
            : u32({ tag: 'atomicAdd', type: 'u32', serial: serial++, address, amount, amountType, repeatedFor });
        });
      });
      // Each addition gives 0. The sum of those keeps them alive, and inside their loops.
      return counters.reduceRight((inner, counter) => u32(reduceOver('sum', counter, inner, 'u32')), u32(sumOf(each)));
    };
    const terms = termsOf(
      scalar,
      given.filter((_, k) => k % 2 === 0),
      lowering,
    );
    const made = u32(sumOf(terms.flatMap((nests, n) => nests.map((nest) => additionsFor(given[2 * n + 1][0], nest)))));
    if (!isGradient) return [made];
    // The element after the last target counts the elements that have no value.
    const ofScalar = lowering.flags[numbers.length];
    const condition = builder.build(or(not(isOk(ofScalar)), overran([made], ofScalar)));
    return [sum(made, additionsFor(targets, { counters: [], condition, gradients: [1] }, true))];
  };
  const numbers = [
    uniformNumber(isGradient ? result.count - 1 : result.count),
    uniformNumber(lengthOf(format)),
    ELEMENT_INDEX,
  ];
  return operation('sum', 'scalar', [...numbers, result.operands[0], ...pairs.flat()], lower, {
    type: 'u32',
    operandTypes: [
      ...numbers.map(() => 'u32' as const),
      amountType,
      ...pairs.flatMap(() => [amountType, 'u32' as const]),
    ],
  });
}

export function sumAtomically(stages: Stages, node: AtomicSum, format: Format, liveCounts: readonly View[]): Stored {
  const [out] = stages.backend.allocate(node.count, [format]);
  const stage = stages.compile([
    { ...INDICES, node: atomicAdditionsOf(node, format.element.numberType), isScratch: true },
  ]);
  stages.backend.sumAtomically(stage, node.domain.count, out, liveCounts);
  return out;
}
