// Turns terms into instructions. It simplifies each as it arrives and shares it with an equal one, because what is
// built next asks which entries are known. A pass that rewrites a program does so through a new builder, so its
// result is simplified and shared again.
import { fail } from '../errors.js';
import type { Apply, Call, Definition, Instruction, Program, Term, Value } from './instructions.js';
import { isInstruction, mapOperands, operandsOf } from './operands.js';
import * as OPS from './operations.js';
import { labelOf } from './print.js';
import { simplify } from './simplify.js';
import { isNegation, resultTypeOf, typeOf } from './terms.js';
import { commonType, scalarTypeOf, wrap, type NumberType, type ValueType } from './types.js';

/** Past this, a shader takes minutes to compile. */
export const MAX_INSTRUCTIONS = 50_000;

export class Builder {
  readonly instructions: Instruction[] = [];
  /** The source of the instructions that are built next. */
  source?: string;
  readonly #byKey = new Map<string, Instruction>();
  /** A term may be part of many others, and is walked once. */
  readonly #built = new WeakMap<object, Value>();

  /** The instruction or constant that computes `term`. Where it is made of constants alone, they have `type`. */
  build(term: Term, type: ValueType = 'f32'): Value {
    if (typeof term === 'number') return wrap(term, type);
    if (typeof term === 'boolean' || isInstruction(term)) return term;
    let value = this.#built.get(term);
    if (value === undefined) this.#built.set(term, (value = this.#define(term, type === 'bool' ? 'f32' : type)));
    return value;
  }

  #define(term: Definition<Term>, context: NumberType): Value {
    if (term.tag === 'apply') return this.#operation(term, scalarTypeOf(term.operandType ?? context));
    if (term.tag === 'call') return this.#call(term, scalarTypeOf(term.operandType ?? context));
    if (term.tag !== 'result') return this.#append(mapOperands(term, (operand) => this.build(operand)));
    const of = this.build(term.of, context);
    const { position } = term;
    if (!isInstruction(of) || of.tag !== 'call') return this.#append({ tag: 'result', type: term.type, of, position });
    const type = of.composite.resultType?.(position, of.operandType) ?? of.operandType;
    return this.#append({ tag: 'result', type, of, position });
  }

  #call({ composite, operands: terms }: Call<Term>, type: NumberType): Value {
    const operands = terms.map((term) => this.build(term, type));
    return this.#append({ tag: 'call', composite, operands, operandType: commonType(operands.map(typeOf)) ?? type });
  }

  /** A sum may have any number of terms, and becomes additions and subtractions from the left. */
  #operation({ operation, operands }: Apply<Term>, type: NumberType): Value {
    const build = (term: Term): Value => this.build(term, type);
    if (operation !== OPS.add) return this.#apply(operation, operands.map(build), type);
    let total = build(operands[0]);
    for (const next of operands.slice(1)) {
      total = isNegation(next)
        ? this.#apply(OPS.subtract, [total, build(next.operands[0])], type)
        : this.#apply(OPS.add, [total, build(next)], type);
    }
    return total;
  }

  #apply(operation: OPS.Operation, operands: readonly Value[], context: NumberType): Value {
    const operandType = commonType(operands.map(typeOf)) ?? context;
    const type = resultTypeOf(operation, operandType)!;
    const definition = { tag: 'apply', type, operation, operands, operandType } as const;
    const simpler = simplify(definition, type);
    return simpler === undefined ? this.#append(definition) : this.build(simpler, type);
  }

  #append(definition: Definition<Value>): Instruction {
    const operands = operandsOf(definition);
    const id = this.instructions.length;
    // The key does not show a loop's body, so a loop is never shared.
    const key = definition.tag === 'loop' ? `${id}` : keyOf(definition, operands);
    const shared = this.#byKey.get(key);
    if (shared) return shared;
    if (id === MAX_INSTRUCTIONS) {
      fail(
        'limit',
        `The formula has over ${MAX_INSTRUCTIONS} scalar operations. Split it into jobs, or prepare one round of it and run that many times.`,
      );
    }
    const loops = loopsAround(definition, operands);
    const instruction: Instruction = Object.assign(definition, { id, loops, source: this.source });
    if (instruction.tag === 'counter') loops.push(instruction);
    this.instructions.push(instruction);
    this.#byKey.set(key, instruction);
    return instruction;
  }
}

const nameOf = (value: Value): string => (typeof value === 'object' ? ` %${value.id}` : ` ${value}`);

/** Text that is the same for equal instructions. */
function keyOf(definition: Definition<Value>, operands: readonly Value[]): string {
  const head = labelOf(definition) + definition.type;
  if (definition.tag !== 'apply' || !definition.operation.commutative)
    return operands.reduce<string>((key, next) => key + nameOf(next), head);
  const [x, y] = [nameOf(operands[0]), nameOf(operands[1])];
  return x < y ? head + x + y : head + y + x;
}

/** An instruction is inside the loops that its operands are inside, but for the one that it ends. */
function loopsAround(definition: Definition<Value>, operands: readonly Value[]): Instruction[] {
  const ended = definition.tag === 'reduce' || definition.tag === 'fold' ? definition.counter : undefined;
  const loops: Instruction[] = [];
  for (const operand of operands) {
    if (typeof operand !== 'object') continue;
    for (const counter of operand.loops) if (counter !== ended && !loops.includes(counter)) loops.push(counter);
  }
  return loops;
}

/**
 * Builds a program again. `rewrite` is given each instruction on its new operands, and as it was. It gives the term to
 * put in its place, or for an instruction with results, it may give a term for each.
 */
export function rebuild(
  program: Program,
  rewrite: (rebuilt: Definition<Value>, original: Instruction) => Term | Term[],
  rewriteOutput: (output: Value) => Term = (output) => output,
): Program {
  const builder = new Builder();
  const values = new Map<Value, Value>();
  const results = new Map<Value, Value[]>();
  const valueOf = (value: Value): Value => values.get(value) ?? value;
  for (const original of program.instructions) {
    builder.source = original.source;
    const known = original.tag === 'result' ? results.get(original.of)?.[original.position] : undefined;
    const term = known ?? rewrite(mapOperands(original, valueOf), original);
    const type = original.tag === 'call' ? original.operandType : original.type;
    if (Array.isArray(term))
      results.set(
        original,
        term.map((result) => builder.build(result, type)),
      );
    else values.set(original, builder.build(term, type));
  }
  const outputs = program.outputs.map((output, k) =>
    builder.build(rewriteOutput(valueOf(output)), program.outputTypes[k]),
  );
  return { ...program, instructions: builder.instructions, outputs };
}
