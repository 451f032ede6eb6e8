// An expression is a graph of nodes, each with a function from its operands' entries to its own. Nothing
// else knows a word by name, so an app ships only the words that it imports.
import { show } from '../check.js';
import type { NumberArray, ScalarType } from '../data/arrays.js';
import type { Format } from '../data/elements.js';
import type { Layout, Shape } from '../data/layouts.js';
import type { View } from '../data/view.js';
import { fail } from '../errors.js';
import type { Builder } from '../ir/builder.js';
import { wrap } from '../ir/operations.js';
import type { Atom, NumberType, SimpleProgram, Term } from '../paper/program.js';
import type { Across, Stored } from './scheduler.js';
import type { ComputedIn } from './numbers.js';

/** A formula with one value of shape `S` for each element. Every batch is one. */
export interface Expression<S extends Shape = Shape, T extends NumberArray = NumberArray> extends ComputedIn<T> {
  readonly shape: S;
}

/** An expression, or a number where the shape is a scalar. */
export type Operand<S extends Shape = Shape, T extends NumberArray = NumberArray> =
  Expression<S, T> | ('scalar' extends S ? number : never);

/** Numbers that are the same for every element, and are not compiled in. They take the type of their use. */
export interface Setting {
  readonly layout: Layout;
  /** They may change from one run to the next. */
  readonly live: boolean;
  readonly mayNotWrap?: boolean;
  values(): ArrayLike<number>;
}

/** What a program reads: stored elements, a setting, or the index of the current element. */
export type Source = Format | Setting | 'index';

/** What a node may use while it is lowered. */
export interface Lowering {
  readonly builder: Builder;
  /** What the node is computed in. */
  readonly word: ScalarType;
  readonly roundoff: number;
  /** For each operand, the condition that it has a value. */
  readonly present: readonly Atom[];
  /** The entries of the current element of a source, or of the one at `index`. */
  read(source: Source, index?: Atom): Term[];
}

/** The words that loop bring the pass that gives each loop its own program. `kinds` are those of the results. */
export interface Looping {
  nest(program: SimpleProgram, kinds: readonly NumberType[]): SimpleProgram;
}

export interface Node<S extends Shape = Shape> extends Expression<S, never> {
  /** The word that made it, for error messages. */
  readonly name: string;
  readonly operands: readonly Node[];
  /** The numbers that its data has. One that is made of constants has none, and takes those of its use. */
  readonly kind?: NumberType;
  /** The numbers for which the word has a meaning. Default: all. */
  readonly domain?: readonly NumberType[];
  /** What each operand is computed in, where that is not what the node is computed in. */
  readonly operandTypes?: readonly (ScalarType | undefined)[];
  /** The node's entries. Those of a matrix go row by row, and an entry known to be zero is the constant 0. */
  lower(operands: Atom[][], lowering: Lowering): readonly Term[];
  /** The condition that an element has a value, given that of each operand. Default: that all have one. */
  present?(present: Atom[], operands: Atom[][], lowering: Lowering): Term;
  /** Where the elements of a batch or an array are. */
  readonly view?: Stored;
  /** The source of a gather. It is no operand, since it is not read in step. */
  readonly gathers?: Node;
  /** It is made with a word that reaches across elements. */
  readonly across?: Across;
  /** A gradient does not rebuild it: others must go on knowing it as itself. */
  readonly sealed?: boolean;
  /** No gradient passes through it. */
  readonly stops?: boolean;
  /** The batch that it is a part of. */
  readonly whole?: Node;
  /** The word depends on the order of integers, and not just on their value modulo 2³². */
  readonly orders?: boolean;
  /** For a number or a parameter: the same, but refused where it would wrap. Words that order take this. */
  readonly unwrapped?: Node;
  /** Only the counter of a loop has this. */
  readonly loops?: Looping;
}

export const FLOATS: readonly NumberType[] = ['f32', 'complex'];
export const REALS: readonly NumberType[] = ['f32'];
export const ORDERED: readonly NumberType[] = ['f32', 'i32', 'u32'];

export const scalarTypeOf = (kind: NumberType = 'f32'): ScalarType => (kind === 'complex' ? 'f32' : kind);

/** Real operands may join complex ones. Any other mixture is refused when it is lowered. */
export const commonTypeOf = (nodes: readonly Node[]): NumberType | undefined =>
  (nodes.find(({ kind }) => kind === 'complex') ?? nodes.find(({ kind }) => kind))?.kind;

export type NodeOptions = Pick<Node, 'kind' | 'domain' | 'operandTypes' | 'present' | 'gathers' | 'orders'>;

/** The kind of a word that gives magnitudes, which are real. */
export const realTypeOf = ({ kind }: Node): NumberType | undefined => kind && scalarTypeOf(kind);

/** The node of a word. */
export function node<S extends Shape>(
  name: string,
  shape: S,
  operands: readonly Node[],
  lower: Node['lower'],
  options: NodeOptions = {},
): Node<S> {
  return {
    name,
    shape,
    operands,
    lower,
    kind: commonTypeOf(operands),
    across: operands.find(({ across }) => across)?.across,
    ...options,
  };
}

/** The node for the elements of a source. */
export function leaf(source: Format | Setting): Node {
  const kind = 'element' in source ? source.element.numberType : undefined;
  const own = node('A batch', source.layout.shape, [], (_, { read }) => read(source), { kind });
  return 'element' in source || source.mayNotWrap ? own : { ...own, unwrapped: leaf({ ...source, mayNotWrap: true }) };
}

/** The same for elements that may also be gathered. */
export const current = (held: Stored): Node => ({ ...leaf(held), view: held });

/** Refuses a number that `word` cannot hold. Integers wrap, unless they may not. */
export function checkNumber(value: number, word: ScalarType, mayNotWrap?: boolean): number {
  if (!Number.isFinite(value)) {
    fail(
      'type',
      `${value} is no finite number. On expressions, use words such as mul, and not JavaScript's operators.`,
    );
  }
  if (word !== 'f32' && (!Number.isSafeInteger(value) || (mayNotWrap && wrap(value, word) !== value))) {
    fail('type', `${value} is no ${word}. Use a whole number in its range, or f32 data.`);
  }
  return value;
}

function constant(value: number): Node {
  const make = (mayNotWrap: boolean): Node =>
    node('A number', 'scalar', [], (_, { word }) => [checkNumber(value, word, mayNotWrap)]);
  return { ...make(false), unwrapped: make(true) };
}

export const isNode = (value: unknown): value is Node => typeof (value as Node | undefined)?.lower === 'function';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  show(value) === 'Object' && !isNode(value);

/** For each shape that is not taken, the word that the caller may have meant. */
export type Hints = Partial<Record<Shape, string>>;

const AS_MATRIX: Hints = { transform: 'linear(T)', quaternion: 'rotation(q)' };

/** An argument as a node, checked for callers without types. A number is a constant scalar. */
export function toNode(name: string, value: unknown, shapes?: readonly Shape[], hints: Hints = {}): Node {
  const found = typeof value === 'number' ? constant(value) : value;
  if (!isNode(found)) {
    const fields = isRecord(value) ? Object.keys(value).filter((key) => isNode(value[key])) : [];
    fail(
      'type',
      fields.length
        ? `${name} is a record. Pass one of its expressions: ${fields.join(', ')}.`
        : `${name} is ${show(value)}. Pass a number, an expression such as vector(x, y, z), or a batch from upload, allocate or wrap.`,
    );
  }
  if (shapes && !shapes.includes(found.shape)) {
    const hint = hints[found.shape] ?? (shapes.includes('matrix') ? AS_MATRIX[found.shape] : undefined);
    fail(
      'shape',
      `${name} is a ${found.shape}. Pass a ${[...new Set(shapes)].join(' or a ')}${hint ? `, or use ${hint}` : ''}.`,
    );
  }
  return found;
}

/** The view behind an argument that must be a batch. */
export function toView(name: string, value: unknown, shapes?: readonly Shape[]): View {
  return (toNode(name, value, shapes).view as View | undefined) ?? fail('type', `${name} is a formula. Pass a batch.`);
}
