// Programs as WGSL statements. A short step that is used once stands inside its user, and any other gets a
// `let`. One printer serves a whole shader or function, and collects the helpers that its statements call.
import { PRIMITIVES, type Declare } from '../ir/operations.js';
import type { Atom, NumberType, SimpleProgram, SimpleStep } from '../paper/program.js';
import { range } from '../integers.js';
import { ARITHMETIC, entriesOf, matrixOf, type Arithmetic, type ComplexSpelling } from './arithmetic.js';
import type { Loaded } from './kernel.js';
import { atomic, block, spell, type Spelt } from './text.js';
import { printProduct, type Method } from './product.js';

/** Longer text gets a line of its own. */
const INLINE_LENGTH = 44;

const COUNTED: Record<string, string> = {
  '*': 'multiplications',
  '+': 'additions',
  minus: 'additions',
  '/': 'divisions',
};

/** Loads an input, at the current element or at `index`. */
type Read = (input: string, index?: string) => Loaded;

/** Complex numbers and loops bring their own spelling, so that other apps do not ship it. */
interface Spellings {
  readonly complex?: ComplexSpelling;
  readonly loops?: LoopSpelling;
}

export interface LoopSpelling {
  print(step: SimpleStep, own: (atom: Atom, kind: NumberType) => Spelt, around: [Printer, Read, Spellings]): Loaded;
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

  /** A new name for a local. */
  local(): string {
    return `x${this.#locals++}`;
  }

  /** `kinds` are those of the outputs. */
  print(program: SimpleProgram, kinds: readonly NumberType[], read: Read, spellings: Spellings = {}): Loaded {
    const uses = countUses(program);
    const branches = PRIMITIVES.rarely?.branchesOf!(program);
    const spelt = new Map<Atom, Spelt>();
    const parts = new Map<Atom, readonly string[]>();
    /** The statements outside any branch, and those under each. */
    const blocks = new Map<string | undefined, string[]>();
    const linesOf = (branch?: string): string[] => blocks.get(branch) ?? blocks.set(branch, []).get(branch)!;
    const own = (atom: Atom, kind: NumberType): Spelt =>
      typeof atom === 'number' ? atomic(this.#literal(atom, kind)) : spelt.get(atom)!;

    const printStep = (step: SimpleStep, lines: string[]): void => {
      const { name, kind, body } = step;
      const [operator, ...given] = step.value;
      if (operator === 'part') return void spelt.set(name, atomic(parts.get(given[0])![given[1] as number]));
      if (operator === 'read' || body) {
        const loaded = body
          ? spellings.loops!.print(step, own, [this, read, spellings])
          : read(given[0] as string, given.length > 1 ? own(given[1], 'u32').text : undefined);
        lines.push(...loaded.lines);
        return void parts.set(name, loaded.values);
      }
      const operands = given.map((atom) => own(atom, kind));
      const counted = operator === 'product' ? 'matrix products' : (COUNTED[operator] ?? 'others');
      this.#counts.set(counted, (this.#counts.get(counted) ?? 0) + 1);
      if (operator === 'product') {
        const arithmetic = kind === 'complex' ? spellings.complex!.arithmetic(this.#nameOf) : ARITHMETIC[kind];
        return void parts.set(name, this.#product(operands, arithmetic, lines));
      }
      const value = spell(operator, operands, ARITHMETIC[kind as 'f32'], this.#declare);
      const under = blocks.get(name);
      if (!under && uses.get(name) === 1 && value.text.length <= INLINE_LENGTH) return void spelt.set(name, value);
      const local = this.local();
      spelt.set(name, atomic(local));
      if (!under) return void lines.push(`let ${local} = ${value.text};`);
      const [usual, rare, condition] = operands.map(({ text }) => text);
      lines.push(`var ${local} = ${usual};`, ...block(`if (${condition})`, [...under, `${local} = ${rare};`]));
    };
    for (const step of program.steps) printStep(step, linesOf(branches?.get(step.name)));
    return { lines: linesOf(), values: program.outputs.map((atom, k) => own(atom, kinds[k]).text) };
  }

  readonly #declare: Declare = (what, source) => {
    const name = this.#nameOf(what);
    this.#helpers.set(name, [source(name)]);
    return name;
  };

  #literal(value: number, kind: NumberType): string {
    if (Number.isFinite(value)) return ARITHMETIC[kind === 'complex' ? 'f32' : kind].literal(value);
    // A constant that is not finite does not compile, so its bits go through a function.
    const name = this.#declare('float', (own) => `fn ${own}(bits: u32) -> f32 { return bitcast<f32>(bits); }`);
    return `${name}(${Number.isNaN(value) ? '0x7fc00000u' : value > 0 ? '0x7f800000u' : '0xff800000u'})`;
  }

  /** Adds the statement for a product, and gives its parts. */
  #product(operands: readonly Spelt[], arithmetic: Arithmetic, lines: string[]): string[] {
    const { scalar, support = [] } = arithmetic;
    const isComplex = operands.length > 18;
    // A shader seldom has products of two types, and the first keeps the plain name.
    const key = `product ${scalar}`;
    const kinds = [...this.#helpers.keys(), key].filter((other) => other.startsWith('product '));
    const suffix = kinds.indexOf(key) || '';
    const name = this.#nameOf(`product${suffix}`);
    if (!this.#helpers.has(key)) {
      const { notes, source } = printProduct(name, this.#method, arithmetic, (helper) => this.#nameOf(helper + suffix));
      for (const note of notes) this.#productNotes.add(note);
      this.#helpers.set(key, [...support, ...source]);
    }
    const texts = operands.map(({ text }) => text);
    const entries = isComplex ? range(18).map((k) => `${scalar}(${texts[2 * k]}, ${texts[2 * k + 1]})`) : texts;
    const local = this.local();
    lines.push(
      `let ${local} = ${name}(`,
      `  ${matrixOf(arithmetic, entries.slice(0, 9))},`,
      `  ${matrixOf(arithmetic, entries.slice(9))});`,
    );
    return entriesOf(local).flatMap((entry) => (isComplex ? [`${entry}.x`, `${entry}.y`] : entry));
  }
}

/** How often each name would be printed. What a product or a result takes counts twice, to keep those lines short. */
function countUses({ steps, outputs }: SimpleProgram): Map<Atom, number> {
  const uses = new Map<Atom, number>(outputs.map((atom) => [atom, 2]));
  for (const {
    value: [operator, ...operands],
  } of steps) {
    operands.forEach((atom, k) => {
      const count = PRIMITIVES[operator] ? PRIMITIVES[operator].wgsl.split(`$${k}`).length - 1 : 2;
      uses.set(atom, (uses.get(atom) ?? 0) + count);
    });
  }
  return uses;
}
