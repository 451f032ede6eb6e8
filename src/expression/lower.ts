// Lowers expressions to one program, which holds no WGSL and knows no buffer. Each node is visited once for
// each type that it is used in, and from a stack of our own, so that any depth will do.
import { RecentlyUsed } from '../cache.js';
import type { ScalarType } from '../data/arrays.js';
import { dataPlacesOf, partsPerValue, type Element, type Format } from '../data/elements.js';
import { fail } from '../errors.js';
import { and } from '../math/algebra.js';
import { Builder } from '../ir/builder.js';
import { expandCheapProducts } from '../math/product.js';
import type { Atom, SimpleProgram, Term } from '../paper/program.js';
import { prune } from '../passes/dead-code.js';
import { expandRoutines, partsOf } from '../ir/composite.js';
import { decodeEntries, encodeEntries } from './codings.js';
import { commonTypeOf, scalarTypeOf, type Looping, type Lowering, type Node, type Source } from './node.js';

/** An expression, and how it is to be stored. */
export interface Result extends Format {
  readonly node: Node;
}

export interface Input {
  readonly name: string;
  readonly source: Source;
  readonly word: ScalarType;
  /** It is read at an index that the program computes. */
  readonly gathered: boolean;
}

export interface Lowered {
  /** Its first output is the condition that the element has a value. The stored numbers of each result follow. */
  readonly program: SimpleProgram;
  /** Text that is the same only where the program is. */
  readonly key: string;
  /** All that the expressions name. Those that `program.inputs` lacks turned out not to be needed. */
  readonly inputs: readonly Input[];
  readonly results: readonly Format[];
  /** What each stored number of the results is computed in. */
  readonly kinds: readonly ScalarType[];
  readonly loops?: Looping;
}

/** The element type for complex numbers brings the pass that turns them into pairs of real ones. */
export interface ComplexElement extends Element {
  /** Each output becomes two. */
  split(program: SimpleProgram, complexInputs: readonly string[]): SimpleProgram;
}

/** Where a program is to run. Only the GPU has an algorithm for products. */
export type Processor = 'gpu' | 'cpu';

interface Value {
  readonly entries: Atom[];
  readonly present: Atom;
}

function checkDomain({ name, domain, operands, operandTypes: operandTypes }: Node, word: ScalarType): void {
  const kind = commonTypeOf(operands) === 'complex' ? 'complex' : (operandTypes?.[0] ?? word);
  if (domain && !domain.includes(kind)) {
    fail('type', `${name} has no meaning for ${kind} numbers. Give it ${domain.join(' or ')} data.`);
  }
}

const mixture = (operand: string, result: string): never =>
  fail('type', `An operand is ${operand} and the result is computed in ${result}. Convert one with f32, i32 or u32.`);

/** The walk over a graph of nodes. */
class Walk {
  readonly builder = new Builder();
  readonly inputs: Input[] = [];
  loops?: Looping;
  readonly #values: Record<ScalarType, Map<Node, Value>> = { f32: new Map(), i32: new Map(), u32: new Map() };
  readonly #roundoff: number;

  constructor(roundoff: number) {
    this.#roundoff = roundoff;
  }

  valueOf(root: Node, rootWord: ScalarType): Value {
    const stack: (readonly [Node, ScalarType])[] = [[root, rootWord]];
    const known = ([node, word]: readonly [Node, ScalarType]): Value | undefined => this.#values[word].get(node);
    while (stack.length) {
      const [node, word] = stack.at(-1)!;
      const operands = node.operands.map((operand, k) => {
        const own = node.operandTypes?.[k] ?? word;
        return [(node.orders && own !== 'f32' && operand.unwrapped) || operand, own] as const;
      });
      const missing = operands.filter((operand) => !known(operand));
      if (missing.length) for (const operand of missing.toReversed()) stack.push(operand);
      else if (!known(stack.pop()!))
        this.#values[word].set(node, this.#lower(node, word, operands.map(known) as Value[]));
    }
    return known([root, rootWord])!;
  }

  #lower(node: Node, word: ScalarType, operands: Value[]): Value {
    checkDomain(node, word);
    const { builder } = this;
    const read: Lowering['read'] = (source, index) => this.#read(source, word, index);
    const entries = operands.map((operand) => operand.entries);
    const present = operands.map((operand) => operand.present);
    const lowering: Lowering = { builder, word, roundoff: this.#roundoff, present, read };
    this.loops ??= node.loops;
    const allPresent = (): Atom => present.reduce((x, y) => builder.bind(and(x, y), 'u32'), 1);
    return {
      entries: node.lower(entries, lowering).map((term) => builder.bind(term, word)),
      present: builder.bind(node.present?.(present, entries, lowering) ?? allPresent(), 'u32'),
    };
  }

  #read(source: Source, word: ScalarType, index?: Atom): Term[] {
    const element = source !== 'index' && 'element' in source ? source.element : undefined;
    const own = source === 'index' ? 'u32' : element ? scalarTypeOf(element.numberType) : word;
    if (own !== word) mixture(element?.numberType ?? own, word);
    const gathered = index !== undefined;
    let input = this.inputs.find(
      (other) => other.source === source && other.word === word && other.gathered === gathered,
    );
    if (!input) {
      input = { name: `in${this.inputs.length}`, source, word, gathered };
      this.inputs.push(input);
    }
    const step = this.builder.bind(gathered ? ['read', input.name, index] : ['read', input.name], 'u32');
    return source === 'index' ? partsOf(step, 1) : decodeEntries(source.layout, partsOf(step, source.layout.size));
  }
}

function checkResult({ node: { shape, kind }, layout, element }: Result): void {
  if (shape !== layout.shape) {
    fail(
      'shape',
      `The result is a ${shape} and layout '${layout.name}' holds a ${layout.shape}. Give the output a ${shape} layout.`,
    );
  }
  if (kind === 'complex' && element.numberType !== 'complex') mixture(kind, element.numberType);
}

/** The type of a source that is stored, if it is complex. */
export const complexElementOf = (source: Source): ComplexElement | undefined =>
  source !== 'index' && 'element' in source && source.element.numberType === 'complex'
    ? (source.element as ComplexElement)
    : undefined;

/** A formula over arrays is lowered at each call, and writing out its routines is most of that work. */
const finished = /* @__PURE__ */ new RecentlyUsed<SimpleProgram>(32);

export function lower(results: readonly Result[], processor: Processor): Lowered {
  const roundoff = processor === 'gpu' ? 2 ** -24 : 2 ** -53;
  const walk = new Walk(roundoff);
  const { builder, inputs } = walk;
  let present: Term = 1;
  const stored = results.map((result) => {
    checkResult(result);
    const word = scalarTypeOf(result.element.numberType);
    const value = walk.valueOf(result.node, word);
    present = and(present, value.present);
    return encodeEntries(result.layout, value.entries).map((term) => builder.bind(term, word));
  });
  const outputs = [builder.bind(present, 'u32'), ...stored.flat()];
  const traced = prune({ inputs: inputs.map(({ name }) => name), steps: builder.steps, outputs });
  const complex = [...results, ...inputs.map(({ source }) => source)].map(complexElementOf).find(Boolean);
  const complexInputs = inputs.filter(({ source }) => complexElementOf(source)).map(({ name }) => name);
  const parts = [1, ...results.flatMap(({ element }, k) => stored[k].map(() => partsPerValue(element)))];
  const kinds = results.flatMap((format) => dataPlacesOf(format).map(() => scalarTypeOf(format.element.numberType)));
  const { loops } = walk;

  function finish(): SimpleProgram {
    const expanded = prune(
      expandRoutines(traced, roundoff, ({ value }) => processor === 'cpu' || value[0] !== 'product'),
    );
    const program = expandCheapProducts(expanded, roundoff);
    const split = complex?.split(program, complexInputs);
    const flat = prune(split ? { ...split, outputs: split.outputs.filter((_, k) => k % 2 < parts[k >> 1]) } : program);
    return loops?.nest(flat, kinds) ?? flat;
  }
  const key = [
    processor,
    complexInputs,
    parts,
    kinds,
    outputs,
    ...traced.steps.map(({ name, kind, value }) => [name, kind, value]),
  ].join(';');
  return { program: finished.obtain(key, finish), key, inputs, results, kinds, loops };
}

/** The outputs after the first, for each result by their place in its element. Padding is a hole. */
export function placeOutputs<T>({ results }: Lowered, outputs: readonly T[]): T[][] {
  let next = 1;
  return results.map((format) => {
    const placed: T[] = [];
    for (const at of dataPlacesOf(format)) placed[at] = outputs[next++];
    return placed;
  });
}
