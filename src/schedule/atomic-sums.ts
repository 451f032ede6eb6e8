// Scatter-adds whose terms are not stored. That is the way for the gradient of a gather in a loop, where an element
// has any number of terms, and for more terms than one binding holds. Each term is added atomically where it is computed.
import type { Adjoint } from '../autodiff/adjoints.js';
import { backpropagate } from '../autodiff/reverse.js';
import { tapsOf } from '../autodiff/variables.js';
import { lengthOf, type Format } from '../data/elements.js';
import type { Stored } from '../data/stored.js';
import { operation, uniformNumber } from '../expression/build.js';
import { ELEMENT_INDEX, invalidWhereAbsent } from '../expression/indexing.js';
import type { GatherGradientNode, Lower, Lowering, Node, ScatterAddNode } from '../expression/node.js';
import { pairsOf } from '../expression/staged-nodes.js';
import type { Term, Value } from '../ir/instructions.js';
import { reduceOver } from '../ir/loops.js';
import { and, ifElse, lessThan, partsOf, sum, sumOf, times } from '../ir/terms.js';
import { scalarTypeOf, type NumberType } from '../ir/types.js';
import { formatFor, INDICES } from './formats.js';
import { Stages } from './stages.js';

type AtomicSum = ScatterAddNode | GatherGradientNode;

/** The node whose lowering makes the additions of `result`, which is computed in `type`. It is 0 if it has a value. */
export function atomicAdditionsOf(result: AtomicSum, type: NumberType): Node {
  const format = formatFor(result.shape, type);
  const amountType = scalarTypeOf(type);
  const isGradient = result.tag === 'gatherGradient';
  const pairs = isGradient ? tapsOf(result).map((tap) => [tap, tap.operands[1]]) : pairsOf(result);

  /** For each pair, its terms in each nest of loops. */
  function termsOf(scalar: Value, values: Value[][], { builder, roundoff }: Lowering): Adjoint[][] {
    if (!isGradient) return values.map((gradients) => [{ counters: [], condition: true, gradients }]);
    const adjoints = backpropagate(builder, scalar, values.flat(), roundoff);
    return values.map((entries) => adjoints.take(entries));
  }

  const lower: Lower = ([[targets], [length], [element], [scalar], ...given], lowering) => {
    const { builder } = lowering;
    const u32 = (term: Term): Value => builder.build(term, 'u32');
    let serial = 0;
    const additionsFor = (index: Value, { counters, condition, gradients }: Adjoint): Value => {
      const counts = u32(and(condition, lessThan(index, targets)));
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
    return [sumOf(terms.flatMap((nests, n) => nests.map((nest) => additionsFor(given[2 * n + 1][0], nest))))];
  };
  const terms = isGradient ? pairs.flat() : pairs.flat().map(invalidWhereAbsent);
  const numbers = [uniformNumber(result.count), uniformNumber(lengthOf(format)), ELEMENT_INDEX];
  return invalidWhereAbsent(
    operation('sum', 'scalar', [...numbers, isGradient ? result.operands[0] : terms[0], ...terms], lower, {
      type: 'u32',
      operandTypes: [
        ...numbers.map(() => 'u32' as const),
        amountType,
        ...pairs.flatMap(() => [amountType, 'u32' as const]),
      ],
      present: (_, { present }) => present[numbers.length],
    }),
  );
}

export function sumAtomically(stages: Stages, node: AtomicSum, format: Format, liveCount?: Stored): Stored {
  const [out] = stages.backend.allocate(node.count, [format]);
  const stage = stages.compile([atomicAdditionsOf(node, format.element.numberType)], [INDICES]);
  stages.backend.sumAtomically(stage, node.elements, out, liveCount);
  return out;
}
