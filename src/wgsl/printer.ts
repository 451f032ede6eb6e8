// Programs as WGSL statements. A short instruction that is used once stands inside its user, and any other gets a
// `let`. One printer serves a whole shader or function, and collects the helpers that its statements call.
import { range } from '../integers.js';
import { branchesOf } from '../ir/branches.js';
import type { Constant, Instruction, InstructionOf, Program, Value } from '../ir/instructions.js';
import type { Declare } from '../ir/library/declare.js';
import { isInstruction, operandsOf } from '../ir/operands.js';
import type { OperationName } from '../ir/operations.js';
import { scalarTypeOf, type ValueType } from '../ir/types.js';
import { COMPLEX_PRODUCT } from '../math/product.js';
import { ARITHMETIC, entriesOf, matrixOf } from './arithmetic.js';
import type { WgslElement } from './element.js';
import type { Loaded } from './kernel.js';
import type { LoopPrinter, PrintLoop } from './loop.js';
import { printProduct, type Method } from './product.js';
import { atomic, block, spell, type Spelt } from './text.js';

/** Longer text gets a line of its own. */
const INLINE_LENGTH = 44;

/** A function that takes this many instructions in a row is named in comments. */
const LEAST_NAMED = 24;

const COUNTED: Partial<Record<OperationName, string>> = {
  multiply: 'multiplications',
  add: 'additions',
  subtract: 'additions',
  divide: 'divisions',
};

/** What the statements of a program refer to. */
export interface Surroundings {
  /** Loads an input, at the current element or at `index`. */
  load(input: number, index?: string): Loaded;
  /** The type of the program's complex inputs, if it has any. */
  readonly complex?: WgslElement;
  /** Only a program with loops needs this. */
  readonly printLoop?: PrintLoop;
  /** The call that makes an atomic addition. The kernel that declares the function gives this. */
  printAtomicAdd?(addition: InstructionOf<'atomicAdd'>, textOf: LoopPrinter['textOf']): string;
}

export class Printer {
  readonly #method: Method;
  readonly #nameOf: (helper: string) => string;
  readonly #helpers = new Map<string, readonly string[]>();
  readonly #productNotes = new Set<string>();
  readonly #counts = new Map<string, number>();
  #locals = 0;

  /** `nameOf` gives each helper function its name. */
  constructor(method: Method, nameOf: (helper: string) => string = String) {
    this.#method = method;
    this.#nameOf = nameOf;
  }

  /** The functions that the statements so far call. */
  get helpers(): (readonly string[])[] {
    return [...this.#helpers.values()];
  }

  /** What the statements so far cost. */
  get notes(): string[] {
    const counts = [...this.#counts].map(([what, count]) => `${what} ${count}`);
    return [...this.#productNotes, `Operations: ${counts.toSorted().join(', ') || 'none'}.`];
  }

  /** The statements of a program, and the text of its outputs. `args` are those of a loop's body. */
  print(program: Program, surroundings: Surroundings, args: readonly string[] = [], depth: number = 0): Loaded {
    const uses = countUses(program);
    const branches = branchesOf(program);
    const spelt = new Map<Value, Spelt>();
    const results = new Map<Value, readonly string[]>();
    /** The statements outside any branch, and those under each. */
    const blocks = new Map<Instruction | undefined, string[]>();
    const linesOf = (branch?: Instruction): string[] => blocks.get(branch) ?? blocks.set(branch, []).get(branch)!;
    const spellValue = (value: Value, type?: ValueType): Spelt =>
      isInstruction(value) ? spelt.get(value)! : atomic(this.#literal(value, type));
    const textOf = (value: Value, type?: ValueType): string => spellValue(value, type).text;

    /** Adds the statements of an instruction that has results. */
    const withResults = (instruction: Instruction, { lines, values }: Loaded): void => {
      for (const line of lines) linesOf(branches.get(instruction)).push(line);
      results.set(instruction, values);
    };

    /** Keeps the text of an instruction that has one value, in a local unless it can stand inside its user. */
    const withValue = (instruction: Instruction, value: Spelt): void => {
      if (uses.get(instruction) === 1 && value.text.length <= INLINE_LENGTH) return void spelt.set(instruction, value);
      const local = this.#local();
      spelt.set(instruction, atomic(local));
      linesOf(branches.get(instruction)).push(`let ${local} = ${value.text};`);
    };

    const printOperation = (instruction: InstructionOf<'apply'>): void => {
      const { operation, operandType } = instruction;
      const operands = instruction.operands.map((operand) => spellValue(operand, operandType));
      const type = scalarTypeOf(operandType);
      this.#count(COUNTED[operation.name] ?? 'others');
      const under = blocks.get(instruction);
      if (!under)
        return withValue(
          instruction,
          spell(operation, operands, ARITHMETIC[type], () => operation.helper!(this.#declare, type)),
        );
      const [local, [usual, rare, condition]] = [this.#local(), operands.map(({ text }) => text)];
      spelt.set(instruction, atomic(local));
      linesOf().push(`var ${local} = ${usual};`, ...block(`if (${condition})`, [...under, `${local} = ${rare};`]));
    };

    const printInstruction = (next: Instruction): unknown => {
      switch (next.tag) {
        case 'apply':
          return printOperation(next);
        case 'call':
          return withResults(
            next,
            this.#product(
              next,
              next.operands.map((operand) => textOf(operand, next.operandType)),
              surroundings,
            ),
          );
        case 'load':
          return withResults(
            next,
            surroundings.load(next.input, next.index === undefined ? undefined : textOf(next.index, 'u32')),
          );
        case 'loop':
          return withResults(
            next,
            surroundings.printLoop!(next, {
              depth,
              textOf,
              local: this.#local,
              printBody: (body, given) => this.print(body, surroundings, given, depth + 1),
            }),
          );
        case 'result':
          return spelt.set(next, atomic(results.get(next.of)![next.position]));
        case 'argument':
          return spelt.set(next, atomic(args[next.position]));
        case 'atomicAdd':
          return withValue(next, atomic(surroundings.printAtomicAdd!(next, textOf)));
        default:
          throw new Error(`The passes left a ${next.tag}.`);
      }
    };
    let named: string | undefined;
    program.instructions.forEach((instruction, k, all) => {
      const { source } = instruction;
      if (!named && source && range(LEAST_NAMED).every((n) => all[k + n]?.source === source))
        linesOf().push(`// ${(named = source)}`);
      printInstruction(instruction);
      if (!named || all[k + 1]?.source === named) return;
      linesOf().push(`// end of ${named}`);
      named = undefined;
    });
    return { lines: linesOf(), values: program.outputs.map((value, k) => textOf(value, program.outputTypes[k])) };
  }

  readonly #local = (): string => `x${this.#locals++}`;

  #count(what: string): void {
    this.#counts.set(what, (this.#counts.get(what) ?? 0) + 1);
  }

  readonly #declare: Declare = (what, source) => {
    const name = this.#nameOf(what);
    this.#helpers.set(name, [source(name)]);
    return name;
  };

  #literal(value: Constant, type?: ValueType): string {
    if (typeof value === 'boolean' || type === 'bool') return `${value}`;
    if (Number.isFinite(value)) return ARITHMETIC[scalarTypeOf(type)].literal(value);
    // A constant that is not finite does not compile, so its bits go through a function.
    const name = this.#declare('float', (helper) => `fn ${helper}(bits: u32) -> f32 { return bitcast<f32>(bits); }`);
    return `${name}(${Number.isNaN(value) ? '0x7fc00000u' : value > 0 ? '0x7f800000u' : '0xff800000u'})`;
  }

  /** The one call that the passes leave is that of a matrix product. */
  #product(
    { composite, operandType }: InstructionOf<'call'>,
    texts: readonly string[],
    { complex }: Surroundings,
  ): Loaded {
    this.#count('matrix products');
    const isComplex = composite === COMPLEX_PRODUCT;
    const arithmetic = isComplex ? complex!.productArithmetic!(this.#nameOf) : ARITHMETIC[scalarTypeOf(operandType)];
    const { scalar, support = [] } = arithmetic;
    // A shader seldom has products of two types, and the first keeps the plain name.
    const key = `product ${scalar}`;
    const keys = [...this.#helpers.keys(), key].filter((other) => other.startsWith('product '));
    const suffix = keys.indexOf(key) || '';
    const name = this.#nameOf(`product${suffix}`);
    if (!this.#helpers.has(key)) {
      const { notes, source } = printProduct(name, this.#method, arithmetic, (helper) => this.#nameOf(helper + suffix));
      for (const note of notes) this.#productNotes.add(note);
      this.#helpers.set(key, [...support, ...source]);
    }
    const entries = isComplex ? range(18).map((k) => `${scalar}(${texts[2 * k]}, ${texts[2 * k + 1]})`) : texts;
    const local = this.#local();
    return {
      lines: [
        `let ${local} = ${name}(`,
        `  ${matrixOf(arithmetic, entries.slice(0, 9))},`,
        `  ${matrixOf(arithmetic, entries.slice(9))});`,
      ],
      values: entriesOf(local).flatMap((entry) => (isComplex ? [`${entry}.x`, `${entry}.y`] : entry)),
    };
  }
}

/** How often each value would be printed. What a call or an output takes counts twice, to keep those lines short. */
function countUses({ instructions, outputs }: Program): Map<Value, number> {
  const uses = new Map<Value, number>(outputs.map((value) => [value, 2]));
  for (const next of instructions) {
    operandsOf(next).forEach((value, k) => {
      const count = next.tag === 'apply' ? next.operation.wgsl!.split(`$${k}`).length - 1 : 2;
      uses.set(value, (uses.get(value) ?? 0) + count);
    });
  }
  return uses;
}
