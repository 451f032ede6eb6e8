// A program as the text of a JavaScript loop. What depends only on broadcast inputs stands before the loop.
// The text holds nothing but generated names and numbers.
import { lengthOf } from '../data/elements.js';
import type { ArrayProgram } from '../expression/arrays.js';
import { placeOutputs } from '../expression/lower.js';
import { branchesOf } from '../ir/branches.js';
import { evaluatorOf, isInteger, PRIMITIVES } from '../ir/operations.js';
import type { Atom, SimpleProgram, SimpleStep } from '../paper/program.js';
import { numberOf, stridesOf, type Loop } from './loop.js';

/** What the statements of all programs in one text share. */
class Text {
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
  stored(k: number, at: Atom): string {
    return this.strides[k] ? `a${k}[(p${k} + ${at}) | 0]` : `a${k}[${at}]`;
  }
}

/** The statements of one program: the element's, or the body of a loop, which reads `outer`. */
class Scope {
  readonly #text: Text;
  readonly #suffix: string;
  readonly #outer: readonly string[];
  readonly #branches: Map<Atom, string | undefined>;
  /** The statements under each branch. */
  readonly #under = new Map<string, string[]>();
  /** For a step with several results, the text of each. */
  readonly #parts = new Map<Atom, (k: number) => string>();
  /** The steps that only add up magnitudes of stored f32. Their powers fit in f64, so they need no rescaling. */
  readonly #singles = new Set<Atom>();

  constructor(text: Text, program: SimpleProgram, outer: readonly string[] = []) {
    this.#text = text;
    this.#suffix = `_${text.scopes++}`;
    this.#outer = outer;
    this.#branches = branchesOf(program);
  }

  readonly own = (atom: Atom): string =>
    typeof atom === 'string' ? atom + this.#suffix : atom < 0 ? `(${atom})` : `${atom}`;

  /** Adds a step's statement to `lines`, or keeps it for its branch. One that `isFixed` has no branch. */
  add(step: SimpleStep, lines: string[], isFixed: boolean = false): void {
    const { name, value, body } = step;
    const [operator, x, y] = value;
    const singles = this.#singles;
    if (operator === 'read') return this.#read(step);
    if (singles.has(x) && (operator === 'part' || operator === 'abs' || (operator === '+' && singles.has(y))))
      singles.add(name);
    const branch = isFixed ? undefined : this.#branches.get(name);
    if (branch && !this.#under.has(branch)) this.#under.set(branch, []);
    const [own, under] = [this.own(name), this.#under.get(name)];
    const [usual, rare, condition] = value.slice(1).map(this.own);
    (branch ? this.#under.get(branch)! : lines).push(
      body
        ? this.#loop(step)
        : under
          ? `let ${own} = ${usual}; if (${condition}) { ${under.join(' ')} ${own} = ${rare}; }`
          : `const ${own} = ${this.#spell(step)};`,
    );
  }

  #read({ name, value: [, input, index] }: SimpleStep): void {
    const text = this.#text;
    const k = numberOf(text.of, input);
    const array = text.of.inputs[k];
    if (k < 0) this.#parts.set(name, (at) => this.#outer[at]);
    else if (text.of.lowered.inputs[k].source === 'index') this.#parts.set(name, () => 'start + i');
    else {
      const stored = (at: number): string =>
        index === undefined ? text.stored(k, at) : `a${k}[${this.own(index)} * ${lengthOf(array)} + ${at}]`;
      this.#parts.set(name, (at) => text.called(array.element.toValue, stored(at)));
      if (array.element.Stored !== Float64Array) this.#singles.add(name);
    }
  }

  #loop({ name, value: [, , end, ...given], body }: SimpleStep): string {
    const { program, kinds } = body!;
    const variables = ['counter', ...kinds].map((_, k) => `${this.own(name)}_${k}`);
    const [counter, ...state] = variables;
    const inner = new Scope(this.#text, program, [...variables, ...given.slice(variables.length).map(this.own)]);
    const lines: string[] = [];
    for (const step of program.steps) inner.add(step, lines);
    this.#parts.set(name, (k) => variables[k]);
    return `let ${variables.map((variable, k) => `${variable} = ${this.own(given[k])}`)};
      for (; ${counter} < ${this.own(end)}; ${counter}++) {
        ${lines.join('\n')}
        ${state.map((variable, k) => `${variable} = ${inner.own(program.outputs[k])};`).join(' ')}
      }`;
  }

  #spell({ value: [operator, ...operands], kind }: SimpleStep): string {
    if (operator === 'part') return this.#parts.get(operands[0])!(operands[1] as number);
    const { wgsl, precedence, whole, js = precedence === undefined ? undefined : wgsl } = PRIMITIVES[operator];
    const evaluated = (): string => this.#text.called(evaluatorOf(operator, kind), operands.map(this.own).join(', '));
    if (operator === 'rescaling') {
      // f64 has the range to leave ordinary numbers as they are.
      const size = this.own(operands[0]);
      return this.#singles.has(operands[0]) ? '1' : `${size} > 1e-50 && ${size} < 1e50 ? 1 : ${evaluated()}`;
    }
    if (!js || (isInteger(kind) && whole)) return evaluated();
    const plain = js.replace(/\$(\d)/g, (_, k: string) => this.own(operands[Number(k)]));
    return isInteger(kind) ? `(${plain}) ${kind === 'i32' ? '|' : '>>>'} 0` : plain;
  }
}

/** It throws where a content security policy forbids `eval`. */
export function compileLoop(arrayProgram: ArrayProgram): Loop {
  const { lowered, inputs, outputs } = arrayProgram;
  const { steps } = lowered.program;
  const text = new Text(arrayProgram);
  const scope = new Scope(text, lowered.program);

  /** The stores that are still to come, by their value. */
  const stores = new Map<Atom, string[]>();
  placeOutputs(lowered, lowered.program.outputs).forEach((values, n) =>
    values.forEach((atom, at) => {
      const store = `${text.stored(inputs.length + n, at)} = ${text.called(outputs[n].element.toStored, scope.own(atom))};`;
      stores.set(atom, [...(stores.get(atom) ?? []), store]);
    }),
  );
  const reads = steps.filter(({ value }) => value[0] === 'read' && value.length === 2);
  const varying = new Set<Atom>(
    reads.filter(({ value }) => text.strides[numberOf(arrayProgram, value[1])]).map(({ name }) => name),
  );
  // With all loads first, a result can be stored as soon as it is known, which frees its register.
  const loads = new Set([...reads, ...steps.filter(({ value }) => reads.some(({ name }) => name === value[1]))]);
  const [before, inside]: string[][] = [[], []];
  for (const step of [...loads, ...steps.filter((other) => !loads.has(other))]) {
    const { name, value } = step;
    if (value.slice(1).some((operand) => varying.has(operand))) varying.add(name);
    scope.add(step, varying.has(name) ? inside : before, !varying.has(name));
    if (!varying.has(name) || loads.has(step)) continue;
    inside.push(...(stores.get(name) ?? []));
    stores.delete(name);
  }
  const source = `${text.functions.map((_, k) => `const f${k} = functions[${k}];`).join(' ')}
    return (arrays, count, start) => {
      ${text.strides.map((_, k) => `const a${k} = arrays[${k}]; let p${k} = 0;`).join(' ')}
      ${before.join('\n')}
      for (let i = 0; i < count; i++) {
        ${[...inside, ...[...stores.values()].flat()].join('\n')}
        ${text.strides.map((stride, k) => (stride ? `p${k} = (p${k} + ${stride}) | 0;` : '')).join(' ')}
      }
    };`;
  return new Function('functions', source)(text.functions) as Loop;
}
