// Compiles expressions to one kernel: load each operand once, run one straight-line program, store.
// The tree is walked twice: first to learn the operands, then, once they have their places in
// bindings, to print the program over the names that the loads give.
import { fail } from '../errors.js';
import { Builder } from '../program/builder.js';
import { describeOperations } from '../program/count.js';
import type { Step, Term } from '../program/program.js';
import { entriesOf } from '../wgsl/arithmetic.js';
import { checkArithmetic, decodeEntries, encodeEntries } from '../wgsl/entries.js';
import { fixed, START, whole, type Kernel, type Memory, type Operand, type Uniform } from '../wgsl/kernel.js';
import { refuseOverlap } from '../wgsl/overlap.js';
import { printSteps, printTerm } from '../wgsl/print.js';
import { printProduct, type Method } from '../wgsl/product.js';
import type { View } from '../wgsl/view.js';
import type { Node, Scope } from './expression.js';

interface Input extends Operand {
  /** The input that holds the index to load, for a gather. */
  readonly through?: Input;
}

/** A view as a leaf of an expression. */
export const leaf = (view: View): Node => ({ shape: view.layout.shape, view, lower: (scope) => scope.load(view) });

const nameOf = (k: number): string => 'abcdefgh'[k] ?? `operand${k}`;

/** The operands of a formula over `count` elements, named in the order that they are met. */
class Inputs {
  readonly all: Input[] = [];
  readonly #count: number;

  constructor(count: number) {
    this.#count = count;
  }

  find(view: View, indices?: View): Input {
    const through = indices && this.find(indices);
    const known = this.all.find((input) => input.view === view && input.through === through);
    if (known) return known;
    const name = nameOf(this.all.length);
    const inStep = !through && view.count === this.#count;
    if (!through && !inStep && view.count !== 1) {
      fail(
        'length',
        `An operand has ${view.count} elements and the output has ${this.#count}. Use equal counts, or one element for the whole batch.`,
      );
    }
    this.all.push(inStep ? { name, view } : { ...whole(name, view), through });
    return this.all.at(-1)!;
  }
}

interface Lowered {
  readonly steps: Step[];
  /** For each output, the values to store by position. */
  readonly results: Term[][];
  readonly uniforms: Uniform[];
  readonly functions: Set<string>;
  readonly products: number;
}

/** Runs the nodes' own lowering. `valuesOf` gives the WGSL for the stored values of an operand. */
function lower(
  nodes: readonly Node[],
  outputs: readonly View[],
  valuesOf: (view: View, indices?: View) => string[],
): Lowered {
  const { arithmetic } = outputs[0].element;
  const builder = new Builder();
  const done = new Map<Node, Term[]>();
  const uniforms: Uniform[] = [];
  const functions = new Set<string>();
  const products = new Set<Term>();
  const scope: Scope = {
    arithmetic,
    bind: builder.bind,
    entries: (node) => done.get(node) ?? done.set(node, node.lower(scope)).get(node)!,
    load(view, indices) {
      checkArithmetic(view, arithmetic);
      return decodeEntries(view, valuesOf(view, indices), arithmetic, builder);
    },
    uniform(read) {
      const name = `value${uniforms.length}`;
      // Printing the literal refuses a value that the type cannot hold.
      const value = (): number => (arithmetic.literal(read()), read());
      uniforms.push({ name, value, type: arithmetic.integer ? outputs[0].element.word : 'f32', live: true });
      return (arithmetic.promote ?? String)(`params.${name}`);
    },
    product(a, b) {
      const name = builder.bind(['product', builder.bind(['matrix', ...a]), builder.bind(['matrix', ...b])]);
      products.add(name);
      return entriesOf(name as string);
    },
    define: (source) => void functions.add(source),
  };
  const results = nodes.map((node, k) => encodeEntries(outputs[k], scope.entries(node), builder));
  return { steps: builder.steps, results, uniforms, functions, products: products.size };
}

function checkOutputs(nodes: readonly Node[], outputs: readonly View[]): void {
  const [{ count, element }] = outputs;
  outputs.forEach((view, k) => {
    const { name, shape } = view.layout;
    if (nodes[k].shape !== shape) {
      fail(
        'shape',
        `The result is a ${nodes[k].shape} and layout '${name}' holds a ${shape}. Give the output a ${nodes[k].shape} layout.`,
      );
    }
    if (view.count !== count)
      fail('length', `The outputs have ${count} and ${view.count} elements. Give them one count.`);
    if (view.element.arithmetic !== element.arithmetic) {
      fail('type', `The outputs are ${element.name} and ${view.element.name}. Give them one type.`);
    }
    for (const earlier of outputs.slice(0, k)) refuseOverlap(view, earlier, false);
  });
}

/** `limit` is a u32 on the GPU: how many of the elements to compute. */
export function compileFormula(nodes: readonly Node[], outputs: readonly View[], method: Method, limit?: View): Kernel {
  checkOutputs(nodes, outputs);
  const [{ count, element }] = outputs;
  const { arithmetic } = element;
  const inputs = new Inputs(count);
  const outline = lower(nodes, outputs, (view, indices) => {
    const { name } = inputs.find(view, indices);
    return Array.from({ length: view.layout.size }, (_, k) => `${name}_${k}`);
  });
  const written = outputs.map((view, k): Operand => ({ name: nameOf(inputs.all.length + k), view, written: true }));
  const limiter = limit && whole('limit', limit);
  const read = [...inputs.all, ...(limiter ? [limiter] : [])];
  for (const out of outputs) for (const { view, reach } of read) refuseOverlap(out, view, !reach);

  const gathers = inputs.all.filter((input) => input.through);
  const product = outline.products ? printProduct('product', method, arithmetic) : { notes: [], source: [] };
  const others = describeOperations({ inputs: [], steps: outline.steps, outputs: [] });

  function body(memory: Memory): string[] {
    const lines: string[] = [];
    const loaded = new Map<Operand, string[]>();
    const load = (operand: Operand, index: string): string[] => {
      const { lines: own, values } = memory.load(operand, index);
      lines.push(...own);
      loaded.set(operand, values);
      return values;
    };
    if (limiter) {
      const [live] = load(limiter, '0u');
      lines.push(`if (params.start + i >= ${live}) { return; }`);
    }
    for (const input of inputs.all) {
      const index = input.through ? loaded.get(input.through)![0] : input.reach ? '0u' : 'i';
      if (input.through) lines.push(`if (${index} >= params.${input.name}_count) { return; }`);
      load(input, index);
    }
    const { steps, results } = lower(nodes, outputs, (view, indices) => loaded.get(inputs.find(view, indices))!);
    return [
      ...lines,
      ...printSteps(steps, arithmetic),
      ...written.flatMap((out, k) =>
        memory.store(
          out,
          'i',
          results[k].map((term) => printTerm(term, arithmetic)),
        ),
      ),
    ];
  }

  return {
    // Every index into an empty batch is bad, and an empty batch cannot be bound.
    invocations: gathers.some(({ view }) => !view.count) ? 0 : count,
    operands: [...read, ...written],
    uniforms: [
      ...outline.uniforms,
      ...gathers.map(({ name, view }) => fixed(`${name}_count`, view.count)),
      ...(limiter ? [START] : []),
    ],
    arithmetic,
    notes: [
      ...product.notes,
      `Products per invocation: ${outline.products}.${/[1-9]/.test(others) ? ` Besides: ${others}.` : ''}`,
    ],
    source: [...outline.functions, ...product.source],
    tileable: !limiter && !gathers.length,
    body,
  };
}
