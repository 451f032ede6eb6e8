// Lowers a graph of nodes to IR. Each node is visited once for each type that it is used in.
import type { ScalarType } from '../data/arrays.js';
import { ENTRIES, findLayout, type Layout } from '../data/layouts.js';
import type { Reach } from '../data/stored.js';
import { fail } from '../errors.js';
import { walk } from '../graph.js';
import { range } from '../integers.js';
import { Builder } from '../ir/builder.js';
import type { Term, Value } from '../ir/instructions.js';
import { complexOf, isZero, lessThan, resultOf } from '../ir/terms.js';
import { scalarTypeOf, type NumberType } from '../ir/types.js';
import { checkNumber } from './arguments.js';
import { commonTypeOf } from './build.js';
import { decodeEntries } from './codings.js';
import { buildFlags, flagsOfChoice, OK, worstOf, type Flags } from './flags.js';
import { elementwiseOperands, withoutInputs } from './graph.js';
import { describeInput, scratchLayoutOf, type Input, type StagedInput, type StoredInput } from './inputs.js';
import { isAtomic, isStaged, type Lowering, type Node, type Signature } from './node.js';
import { asInteger, computedIn } from './types.js';

/** A node as some consumer wants it. A literal or a uniform that is `exact` may not wrap. */
interface Use {
  readonly node: Node;
  readonly type: ScalarType;
  readonly exact: boolean;
}

interface LoweredNode extends Flags {
  readonly entries: Value[];
}

export const mixedTypes = (operand: string, result: string): never =>
  fail('type', `An operand is ${operand} and the result is computed in ${result}. Convert one with f32, i32 or u32.`);

function useOf(node: Node, type: ScalarType, ordered: boolean = false): Use {
  const { tag } = withoutInputs(node);
  return { node, type, exact: ordered && type !== 'f32' && (tag === 'constant' || tag === 'uniform') };
}

function usesOfOperands({ node, type, exact }: Use): Use[] {
  if (computedIn(node, type) !== type) return [useOf(node, computedIn(node, type))];
  const signature = 'signature' in node ? node.signature : undefined;
  return elementwiseOperands(node).map((operand, k) =>
    node.tag === 'gather'
      ? useOf(operand, 'u32')
      : useOf(operand, signature?.operandTypes?.[k] ?? type, signature?.ordered ?? exact),
  );
}

function checkDomain(
  name: string,
  operands: readonly Node[],
  { domain, operandTypes }: Signature,
  context: ScalarType,
): void {
  const type = commonTypeOf(operands) === 'complex' ? 'complex' : (operandTypes?.[0] ?? context);
  if (domain && !domain.includes(type)) {
    fail('type', `${name} has no meaning for ${type} numbers. Give it ${domain.join(' or ')} data.`);
  }
}

const reachOf = (input: Input): Reach | undefined => ('reach' in input ? input.reach : undefined);

export class GraphLowering {
  readonly builder = new Builder();
  readonly inputs: Input[] = [];
  hasLoops = false;
  readonly #inputsBySource = new Map<Input['source'], number[]>();
  /** The nodes that are lowered, for each kind of use. */
  readonly #lowered: Record<string, Map<Node, LoweredNode>> = {};
  readonly #roundoff: number;

  constructor(roundoff: number) {
    this.#roundoff = roundoff;
  }

  /** The node, computed in `type`. */
  lower(node: Node, type: ScalarType): LoweredNode {
    const root = useOf(node, type);
    const known = (use: Use): LoweredNode => this.#loweredFor(use).get(use.node)!;
    walk(
      root,
      usesOfOperands,
      (use) => this.#loweredFor(use).has(use.node),
      (use, operands) => this.#loweredFor(use).set(use.node, this.#lowerNode(use, operands.map(known))),
    );
    return known(root);
  }

  #loweredFor({ type, exact }: Use): Map<Node, LoweredNode> {
    return (this.#lowered[exact ? `exact ${type}` : type] ??= new Map());
  }

  #lowerNode({ node, type, exact }: Use, operands: readonly LoweredNode[]): LoweredNode {
    const { builder } = this;
    builder.source = 'lower' in node ? node.name : undefined;
    const entries = operands.map((operand) => operand.entries);
    const result = (terms: readonly Term[], flagsOf?: (built: Value[]) => Flags<Term> | undefined): LoweredNode => {
      const built = terms.map((term) => builder.build(term, type));
      return { entries: built, ...buildFlags(builder, flagsOf?.(built) ?? worstOf(builder, operands)) };
    };
    const from = computedIn(node, type);
    if (from !== type) return result(entries[0].map((entry) => asInteger(builder, entry, from, type)));
    this.hasLoops ||= node.tag === 'counter';
    switch (node.tag) {
      case 'constant':
        return result([checkNumber(node.value, type, exact)]);
      case 'uniform':
        return result(this.#load({ tag: 'uniform', source: node.source, type, exact }, node.source.layout, type, type));
      case 'index':
        return result(this.#load({ tag: 'index' }, findLayout('scalar'), 'u32', type));
      case 'gather': {
        const [[index], [end] = []] = entries;
        const source = withoutInputs(node.source);
        const isInRange = end === undefined || (end !== 0 && lessThan(index, end));
        return result(this.#elementOf(source, type, index, node.reach), () =>
          flagsOfChoice(operands[0], isInRange, this.#flagsOf(source, type, index, node.reach), {
            present: false,
            valid: true,
          }),
        );
      }
      case 'input':
      case 'stopGradient':
      case 'gradient':
      case 'liveMask':
        return operands[0];
      case 'operation':
      case 'counter':
      case 'loop':
      case 'mark':
      case 'derivatives':
      case 'tappedGather': {
        checkDomain(node.name, node.operands, node.signature, type);
        const lowering: Lowering = { builder, type, roundoff: this.#roundoff, flags: operands };
        const { flags, ignoresFlags } = node.signature;
        return result(node.lower(entries, lowering), (built) =>
          ignoresFlags ? OK : flags?.(entries, lowering, built),
        );
      }
      case 'scatter':
        return fail('type', 'scatter is an output. Pass it to prepare, after the expression to write.');
      default:
        return result(this.#elementOf(node, type), () => this.#flagsOf(node, type));
    }
  }

  /** The flags that a staged node keeps beside an element. */
  #flagsOf(node: Node, context: ScalarType, index?: Value, reach?: Reach): Flags<Term> {
    if (isAtomic(node) && node.count) {
      const [type, gathered] = [node.type ?? context, index !== undefined];
      const input: StagedInput = { tag: 'staged', source: node, type, gathered, reach, isFlags: true };
      return { present: true, valid: isZero(this.#load(input, findLayout('scalar'), 'f32', 'f32', index)[0]) };
    }
    const isClear = (flag?: Node): Term => !flag || isZero(this.#elementOf(flag, 'f32', index, reach)[0]);
    return isStaged(node) ? { present: isClear(node.missing), valid: isClear(node.invalid) } : OK;
  }

  /** The entries of the current element of a node that is in memory, or of the one at `index`. */
  #elementOf(node: Node, context: ScalarType, index?: Value, reach?: Reach): Term[] {
    const [type, gathered] = [node.type ?? context, index !== undefined];
    const [input, layout]: [StagedInput | StoredInput, Layout] = isStaged(node)
      ? [{ tag: 'staged', source: node, type, gathered, reach }, scratchLayoutOf(node.shape)]
      : node.tag === 'load'
        ? [{ tag: 'stored', source: node.source, gathered, reach }, node.source.layout]
        : fail('type', `${node.name} is not in memory.`);
    // Nothing can be bound for a source with no elements.
    return gathered && !input.source.count
      ? range(ENTRIES[node.shape]).fill(0)
      : this.#load(input, layout, type, context, index);
  }

  #load(input: Input, layout: Layout, type: NumberType, context: ScalarType, index?: Value): Term[] {
    if (scalarTypeOf(type) !== context) mixedTypes(type, context);
    const load = this.builder.build({ tag: 'load', input: this.#numberOf(input), index });
    const number = (position: number): Term => resultOf(load, position, context);
    return decodeEntries(
      layout,
      range(layout.size).map((k) => (type === 'complex' ? complexOf(number(2 * k), number(2 * k + 1)) : number(k))),
    );
  }

  /** Equal inputs are one. */
  #numberOf(input: Input): number {
    const known = this.#inputsBySource.get(input.source) ?? [];
    const equal = known.find(
      (k) => describeInput(this.inputs[k]) === describeInput(input) && reachOf(this.inputs[k]) === reachOf(input),
    );
    if (equal !== undefined) return equal;
    this.#inputsBySource.set(input.source, [...known, this.inputs.length]);
    return this.inputs.push(input) - 1;
  }
}
