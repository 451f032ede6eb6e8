// Scatter-adds whose terms are not stored: each is added atomically where it is computed. That is the way for terms from
// a loop, for the gradient of a gather in a loop, for a sum with a resolution, and for more terms than one binding holds.
import type { Adjoint } from '../autodiff/adjoints.js';
import { backpropagate } from '../autodiff/reverse.js';
import { tapsOf } from '../autodiff/variables.js';
import type { ScalarType } from '../data/arrays.js';
import type { View } from '../data/view.js';
import { ELEMENT_INDEX, operation, uniformNumber } from '../expression/build.js';
import { isOk, overran, type Flags } from '../expression/flags.js';
import { indexing } from '../expression/indexing.js';
import type {
  AtomicSumNode,
  GatherGradientNode,
  Lower,
  Lowering,
  Node,
  ReduceByIndexNode,
} from '../expression/node.js';
import type { Flagged } from '../expression/scheduler.js';
import { pairsOf } from '../expression/staged-nodes.js';
import { range } from '../integers.js';
import type { Term, Value } from '../ir/instructions.js';
import { reduceOver } from '../ir/loops.js';
import * as OPS from '../ir/operations.js';
import { absolute, and, apply, lessThan, not, or, partsOf, sum, sumOf, times } from '../ir/terms.js';
import { scalarTypeOf, type NumberType } from '../ir/types.js';
import { formatFor, INDICES } from './formats.js';
import { recordOf } from './gpu/atomic-sums.js';
import { Stages } from './stages.js';

/** A sum, and the type that its terms are computed in. */
interface AtomicSum {
  readonly node: AtomicSumNode | ReduceByIndexNode | GatherGradientNode;
  readonly type: NumberType;
}

/** The term that an element adds in each iteration of some loops, where a condition holds. */
interface Contribution extends Adjoint {
  readonly target: Value;
  readonly isValid: Term;
}

/** What the stage of a sum computes in each element. */
interface Source {
  readonly operands: readonly Node[];
  readonly operandTypes: readonly ScalarType[];
  contributions(operands: Value[][], lowering: Lowering): Contribution[];
  /** The operand without which an element cannot tell its targets, so that all of them are invalid. */
  readonly essential?: number;
  /** That operand is the scalar of a gradient, so a loop that it does not read has no effect. */
  readonly isScalar?: boolean;
}

const loopSource = ({ operands }: AtomicSumNode, type: ScalarType): Source => ({
  operands,
  operandTypes: [type, 'u32', 'u32'],
  contributions: ([gradients, [target], counters], { flags }) => [
    { target, counters, condition: true, gradients, isValid: isOk(flags[0]) },
  ],
  essential: 2,
});

/** Its flags are a sum of their own. */
const pairSource = (node: ReduceByIndexNode, type: ScalarType): Source => ({
  operands: node.operands,
  operandTypes: pairsOf(node).flatMap(() => [type, 'u32' as const]),
  contributions: (given) =>
    pairsOf(node).map((_, k) => ({
      target: given[2 * k + 1][0],
      counters: [],
      condition: true,
      gradients: given[2 * k],
      isValid: true,
    })),
});

function gradientSource(node: GatherGradientNode): Source {
  const taps = tapsOf(node);
  return {
    operands: [node.operands[0], ...taps, ...taps.map(({ operands }) => operands[1])],
    operandTypes: ['f32', ...taps.map(() => 'f32' as const), ...taps.map(() => 'u32' as const)],
    contributions([[scalar], ...given], { builder, roundoff }) {
      const [values, targets] = [given.slice(0, taps.length), given.slice(taps.length).flat()];
      const adjoints = backpropagate(builder, scalar, values.flat(), roundoff);
      const reached = (entry: Value, k: number, { length }: Value[]): Adjoint[] =>
        adjoints.take([entry]).map((adjoint) => ({ ...adjoint, gradients: range(length).map((n) => Number(n === k)) }));
      return values.flatMap((entries, k) =>
        (node.yields === 'gradient' ? adjoints.take(entries) : entries.flatMap(reached)).map((adjoint) => ({
          ...adjoint,
          target: targets[k],
          isValid: true,
        })),
      );
    },
    essential: 0,
    isScalar: true,
  };
}

function sourceOf({ node, type }: AtomicSum): Source {
  if (node.tag === 'gatherGradient') return gradientSource(node);
  return node.tag === 'atomicSum' ? loopSource(node, scalarTypeOf(type)) : pairSource(node, scalarTypeOf(type));
}

/** How often an entry is reached is a whole number, which fixed point adds in one pass. */
const resolutionOf = ({ node }: AtomicSum): number | undefined =>
  node.tag === 'atomicSum' ? node.resolution : node.yields === 'reached' ? 1 : undefined;

/** The node whose lowering makes the additions to a sum, which is the stage's result `which`. Its value is 0. */
export function atomicAdditionsOf(
  result: AtomicSum,
  which: number = 0,
  count: Node = uniformNumber(result.node.count),
): Node {
  const { node, type } = result;
  const [source, resolution] = [sourceOf(result), resolutionOf(result)];
  const { layout } = formatFor(node.shape, type);
  const amountType = resolution ? 'i32' : scalarTypeOf(type);

  const lower: Lower = ([[targets], [element], ...given], lowering) => {
    const { builder } = lowering;
    const u32 = (term: Term): Value => builder.build(term, 'u32');
    let serial = 0;

    /** The amount that is added for a number, and the condition that it is within range. */
    function amountOf(number: Term): [amount: Value, fits: Term] {
      if (!resolution) return [builder.build(number, amountType), true];
      const steps = builder.build(apply(OPS.round, times(number, 1 / resolution)));
      const fits = and(apply(OPS.isFinite, steps), lessThan(absolute(steps), 2 ** 31));
      return [builder.build(apply(OPS.toI32, steps)), builder.build(fits)];
    }

    function additionsOf({ target, counters, condition, gradients, isValid }: Contribution, isInRange: Term): Value {
      const numbers = gradients
        .flatMap((entry, k) =>
          (type === 'complex' ? partsOf(entry) : [entry]).map((number, part, { length }) => {
            const [amount, fits] = amountOf(number);
            return { position: length * layout.positions[k] + part, amount, fits };
          }),
        )
        .filter(({ amount, fits }) => amount !== 0 || fits !== true);
      const each = u32({
        tag: 'atomicAdd',
        type: 'u32',
        serial: serial++,
        sum: which,
        positions: numbers.map(({ position }) => position),
        amountType,
        target,
        counts: u32(and(condition, isInRange)),
        isValid: u32(numbers.map(({ fits }) => fits).reduce(and, isValid)),
        amounts: numbers.map(({ amount }) => amount),
        repeatedFor: [element, ...counters],
      });
      // Each addition gives 0. The sum of those keeps them alive, and inside their loops.
      return counters.reduceRight((inner, counter) => u32(reduceOver('sum', counter, inner, 'u32')), each);
    }

    const flags: readonly Flags[] = lowering.flags.slice(2);
    const contributions = source.contributions(given, { ...lowering, flags });
    const made = u32(sumOf(contributions.map((next) => additionsOf(next, lessThan(next.target, targets)))));
    if (source.essential === undefined) return [made];
    const essential = flags[source.essential];
    const isOverrun = and(
      overran([made], essential),
      source.isScalar ? overran(given[source.essential], essential) : true,
    );
    const condition = u32(or(not(isOk(essential)), isOverrun));
    return [sum(made, additionsOf({ target: targets, counters: [], condition, gradients: [], isValid: false }, true))];
  };
  return operation('sum', 'scalar', [count, ELEMENT_INDEX, ...source.operands], lower, {
    type: 'u32',
    operandTypes: ['u32', 'u32', ...source.operandTypes],
  });
}

/** The results of sums that have the same elements and as many targets. They share a stage if one binding holds them. */
export function sumAtomically(stages: Stages, group: readonly AtomicSum[], liveCounts: readonly View[]): Flagged[] {
  const [{ node }] = group;
  const results = group.map((each) => ({
    format: formatFor(each.node.shape, each.type),
    resolution: resolutionOf(each),
  }));
  if (group.length > 1 && 4 * (node.count + 1) * recordOf(results).size > stages.backend.capacity)
    return group.flatMap((each) => sumAtomically(stages, [each], liveCounts));
  const count = uniformNumber(node.count);
  const additions = indexing(
    group.map((each, k) => atomicAdditionsOf(each, k, count)),
    sum,
  );
  const stage = stages.compile([{ ...INDICES, node: additions, isScratch: true }]);
  return stages.backend.sumAtomically(stage, node.domain.count, results, node.count, liveCounts);
}
