// A program as the text of a JavaScript loop. What depends only on broadcast inputs stands before the loop.
// The text holds nothing but generated names and numbers.
import { lengthOf } from '../data/elements.js';
import type { ArrayProgram } from '../expression/arrays.js';
import { placeOutputs } from '../expression/compile.js';
import { branchesOf } from '../ir/branches.js';
import { cpuEvaluatorOf, mayGiveKey } from '../ir/evaluate.js';
import type { Instruction, InstructionOf, Program, Value } from '../ir/instructions.js';
import { isGather, isInstruction, operandsOf } from '../ir/operands.js';
import * as OPS from '../ir/operations.js';
import { isInteger } from '../ir/types.js';
import { stridesOf, type ElementLoop } from './loop.js';

/** What the statements of all programs in one text share. */
class SourceText {
  readonly functions: unknown[] = [];
  readonly strides: number[];
  readonly of: ArrayProgram;
  scopes = 0;

  constructor(arrayProgram: ArrayProgram) {
    this.of = arrayProgram;
    this.strides = stridesOf(arrayProgram);
  }

  called(action: unknown, operands: string): string {
    const { functions } = this;
    if (!action) return operands;
    return `f${functions.includes(action) ? functions.indexOf(action) : functions.push(action) - 1}(${operands})`;
  }

  /** A stored number of the current element. `| 0` spares the engine an overflow check on each index. */
  stored(k: number, at: number): string {
    return this.strides[k] ? `a${k}[(p${k} + ${at}) | 0]` : `a${k}[${at}]`;
  }
}

/** The statements of one program: the element's, or the body of a loop, which has `args`. */
class Scope {
  readonly #text: SourceText;
  readonly #suffix: string;
  readonly #args: readonly string[];
  readonly #branches: Map<Value, Instruction | undefined>;
  /** The statements under each branch. */
  readonly #under = new Map<Instruction, string[]>();
  /** For an instruction with results, the text of each. */
  readonly #results = new Map<Value, (position: number) => string>();
  /** The values that only add up magnitudes of stored f32. Their powers fit in f64, so they need no rescaling. */
  readonly #singles = new Set<Value>();

  constructor(text: SourceText, program: Program, args: readonly string[] = []) {
    this.#text = text;
    this.#suffix = `_${text.scopes++}`;
    this.#args = args;
    this.#branches = branchesOf(program);
  }

  readonly nameOf = (value: Value): string =>
    isInstruction(value) ? `x${value.id}${this.#suffix}` : `(${Number(value)})`;

  /** Adds an instruction's statement to `lines`, or keeps it for its branch. One that `isFixed` has no branch. */
  add(instruction: Instruction, lines: string[], isFixed: boolean = false): void {
    if (instruction.tag === 'load') return this.#load(instruction);
    const keepsSingles =
      instruction.tag === 'apply'
        ? instruction.operation === OPS.abs || instruction.operation === OPS.add
        : instruction.tag === 'result';
    if (keepsSingles && operandsOf(instruction).every((operand) => this.#singles.has(operand)))
      this.#singles.add(instruction);
    const branch = isFixed ? undefined : this.#branches.get(instruction);
    if (branch && !this.#under.has(branch)) this.#under.set(branch, []);
    (branch ? this.#under.get(branch)! : lines).push(this.#statement(instruction));
  }

  #statement(instruction: Instruction): string {
    const name = this.nameOf(instruction);
    switch (instruction.tag) {
      case 'apply': {
        const under = this.#under.get(instruction);
        if (!under) return `const ${name} = ${this.#spell(instruction)};`;
        const [usual, rare, condition] = instruction.operands.map(this.nameOf);
        return `let ${name} = ${usual}; if (${condition}) { ${under.join(' ')} ${name} = ${rare}; }`;
      }
      case 'loop':
        return this.#loop(instruction);
      case 'result':
        return `const ${name} = ${this.#results.get(instruction.of)!(instruction.position)};`;
      case 'argument':
        return `const ${name} = ${this.#args[instruction.position]};`;
      case 'atomicAdd': {
        const [target, counts, isValid] = [instruction.target, instruction.counts, instruction.isValid].map(
          this.nameOf,
        );
        const additions = instruction.positions.map(
          (position, k) => `numbers[${target} * length + ${position}] += ${this.nameOf(instruction.amounts[k])};`,
        );
        return `if (${counts}) {
          const { numbers, length, flags } = sums[${instruction.sum}];
          ${additions.join(' ')} if (!${isValid}) flags[${target}] = 1;
        } const ${name} = 0;`;
      }
      default:
        throw new Error(`The passes left a ${instruction.tag}.`);
    }
  }

  #load(load: InstructionOf<'load'>): void {
    const [text, { input: k, index }] = [this.#text, load];
    const array = text.of.inputs[k];
    if (text.of.compiled.inputs[k].tag === 'index') return void this.#results.set(load, () => 'start + i');
    const stored = (at: number): string =>
      index === undefined ? text.stored(k, at) : `a${k}[${this.nameOf(index)} * ${lengthOf(array)} + ${at}]`;
    this.#results.set(load, (at) => text.called(array.element.toValue, stored(at)));
    if (array.element.Stored !== Float64Array) this.#singles.add(load);
  }

  #loop(loop: InstructionOf<'loop'>): string {
    const { from, to, initial, captured, body, guard } = loop;
    const firsts = [from, ...initial];
    const variables = firsts.map((_, k) => `${this.nameOf(loop)}_${k}`);
    const [counter, ...state] = variables;
    const inner = new Scope(this.#text, body, [...variables, ...captured.map(this.nameOf)]);
    const lines: string[] = [];
    for (const instruction of body.instructions) inner.add(instruction, lines);
    this.#results.set(loop, (position) => variables[position]);
    return `let ${variables.map((variable, k) => `${variable} = ${this.nameOf(firsts[k])}`)};
      for (; ${counter} < ${this.nameOf(to)}${guard === undefined ? '' : ` && ${state[guard]} !== 0`}; ${counter}++) {
        ${lines.join('\n')}
        ${state.map((variable, k) => `${variable} = ${inner.nameOf(body.outputs[k])};`).join(' ')}
      }`;
  }

  #spell({ operation, operands, type }: InstructionOf<'apply'>): string {
    const { wgsl, precedence, evaluateIntegers, js = precedence === undefined ? undefined : wgsl } = operation;
    const names = operands.map(this.nameOf);
    const evaluated = (): string => this.#text.called(cpuEvaluatorOf(operation, type!), names.join(', '));
    // f64 has the range to leave ordinary numbers as they are.
    if (operation === OPS.rescaling)
      return this.#singles.has(operands[0]) ? '1' : `${names[0]} > 1e-50 && ${names[0]} < 1e50 ? 1 : ${evaluated()}`;
    if (!js || (isInteger(type) && evaluateIntegers)) return evaluated();
    const plain = js.replace(/\$(\d)/g, (_, k: string) => names[Number(k)]);
    return isInteger(type) && !mayGiveKey(operation) ? `(${plain}) ${type === 'i32' ? '|' : '>>>'} 0` : plain;
  }
}

/** It throws where a content security policy forbids `eval`. */
export function compileLoop(arrayProgram: ArrayProgram): ElementLoop {
  const { compiled, inputs, outputs } = arrayProgram;
  const { instructions } = compiled.program;
  const text = new SourceText(arrayProgram);
  const scope = new Scope(text, compiled.program);

  /** The stores that are still to come, by their value. */
  const stores = new Map<Value, string[]>();
  placeOutputs(compiled, compiled.program.outputs).forEach((values, n) =>
    values.forEach((value, at) => {
      const store = `${text.stored(inputs.length + n, at)} = ${text.called(outputs[n].element.toStored, scope.nameOf(value))};`;
      stores.set(value, [...(stores.get(value) ?? []), store]);
    }),
  );
  const elementLoads = instructions.filter((next) => next.tag === 'load' && !isGather(next));
  const varying = new Set<Value>(elementLoads.filter((next) => next.tag === 'load' && text.strides[next.input]));
  // With all loads first, a result can be stored as soon as it is known, which frees its register.
  const loads = new Set<Value>(elementLoads);
  const loaded = instructions.filter((next) => next.tag === 'result' && loads.has(next.of));
  for (const next of loaded) loads.add(next);
  const [before, inside]: string[][] = [[], []];
  for (const next of [...elementLoads, ...loaded, ...instructions.filter((other) => !loads.has(other))]) {
    if (operandsOf(next).some((operand) => varying.has(operand))) varying.add(next);
    scope.add(next, varying.has(next) ? inside : before, !varying.has(next));
    if (!varying.has(next) || loads.has(next)) continue;
    inside.push(...(stores.get(next) ?? []));
    stores.delete(next);
  }
  const source = `${text.functions.map((_, k) => `const f${k} = functions[${k}];`).join(' ')}
    return (arrays, count, start, sums) => {
      ${text.strides.map((_, k) => `const a${k} = arrays[${k}]; let p${k} = 0;`).join(' ')}
      ${before.join('\n')}
      for (let i = 0; i < count; i++) {
        ${[...inside, ...[...stores.values()].flat()].join('\n')}
        ${text.strides.map((stride, k) => (stride ? `p${k} = (p${k} + ${stride}) | 0;` : '')).join(' ')}
      }
    };`;
  return new Function('functions', source)(text.functions) as ElementLoop;
}
