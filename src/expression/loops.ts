// The range of a loop, and its counter.
import { show } from '../check.js';
import { fail } from '../errors.js';
import { isNode, node, toNode, type Expression, type Looping, type Node, type Operand } from './node.js';
import { synthesized } from '../graph.js';
import { lessThan, and, ifElse } from '../math/algebra.js';
import { converted } from '../math/convert.js';
import { maxOf } from '../math/elementary.js';
import { atEveryTurn, MAX_ITERATIONS, NO_INDEX } from '../ir/loops.js';
import { nestLoops } from '../passes/nest-loops.js';
import type { Atom } from '../paper/program.js';
import { printLoop } from '../wgsl/loop.js';
import type { LoopSpelling } from '../wgsl/printer.js';

export type Whole = Operand<'scalar', Uint32Array | Int32Array>;

/** A count, or `[from, to]`, which leaves `to` out. Each is a number or an expression of integers. */
export type Range = Whole | readonly Whole[];

export type Counter = Expression<'scalar', Uint32Array>;

const LOOPS: Looping & LoopSpelling = { nest: nestLoops, print: printLoop };

/** A node that ends a loop. Its first operand is the counter. */
export interface Closing extends Node {
  readonly height?: number;
}

/** The height of the highest loop that a node is built from, or 0. */
export const heightOf = /* @__PURE__ */ synthesized<Closing, number>(
  ({ operands }) => operands,
  ({ height = 0 }, heights) => heights.reduce((x, y) => Math.max(x, y), height),
);

/** The counters that a node depends on, of loops that it does not end. */
const countersOf = /* @__PURE__ */ synthesized<Closing, readonly Node[]>(
  ({ operands }) => operands,
  (own, all) =>
    [...new Set(own.loops ? [own, ...all.flat()] : all.flat())].filter(
      (counter) => !own.height || counter !== own.operands[0],
    ),
);

export const isInLoop = (own: Node): boolean => countersOf(own).length > 0;

function toBound(word: string, value: unknown): Node {
  if (typeof value === 'number' && !(Number.isInteger(value) && value >= 0 && value <= NO_INDEX)) {
    fail(
      'range',
      `A bound of ${word} is ${value}, and a counter is a u32. Use a whole number, 0 or more, and subtract from i32(k).`,
    );
  }
  const bound = toNode(`A bound of ${word}`, value, ['scalar']);
  if (bound.kind === 'f32' || bound.kind === 'complex') {
    fail('type', `A bound of ${word} is ${bound.kind}. Pass u32 or i32 data, or convert it with u32(x).`);
  }
  return bound;
}

/** Signed bounds as unsigned ones. A range that starts below zero has no counter, so it becomes one that is too long. */
function unsigned(bounds: Node[]): Node[] {
  const words = bounds.map(({ kind }) => (kind === 'u32' ? 'u32' : 'i32'));
  return [0, NO_INDEX].map((whenCorrupt, k) =>
    node(
      'A range',
      'scalar',
      bounds,
      ([[from], [to]], { builder }) => {
        const signed = (term: Parameters<typeof builder.bind>[0]): Atom => builder.bind(term, 'i32');
        const isCorrupt =
          words[0] === 'u32' ? 0 : signed(and(lessThan(from, 0), words[1] === 'u32' ? 1 : lessThan(from, to)));
        const own = [from, to][k];
        return [
          ifElse(
            isCorrupt,
            whenCorrupt,
            words[k] === 'u32' ? own : converted(builder, signed(maxOf(own, 0)), 'i32', 'u32'),
          ),
        ];
      },
      { kind: 'u32', operandTypes: words, orders: true },
    ),
  );
}

function boundsOf(word: string, range: unknown): Node[] {
  if (Array.isArray(range) ? range.length !== 2 : typeof range !== 'number' && !isNode(range)) {
    const found = Array.isArray(range) ? `an array of ${range.length}` : show(range);
    fail('type', `The range of ${word} is ${found}. Pass a count, or [from, to].`);
  }
  const given: unknown[] = Array.isArray(range) ? range : [0, range];
  const bounds = given.map((value) => toBound(word, value));
  const [from, to] = given;
  if (typeof from === 'number' && typeof to === 'number' && to - from > MAX_ITERATIONS) {
    fail(
      'limit',
      `${word} has ${to - from} turns, and the limit is ${MAX_ITERATIONS}. Sum across a batch instead, or split the range over several jobs.`,
    );
  }
  return bounds.some(({ kind }) => kind === 'i32') ? unsigned(bounds) : bounds;
}

/** A loop whose body is still to be built from its counter. */
export class OpenLoop {
  readonly counter: Node;
  readonly #word: string;
  #height = 0;

  constructor(word: string, range: unknown, body: unknown) {
    this.#word = word;
    const bounds = boundsOf(word, range);
    if (typeof body !== 'function')
      fail('type', `The body of ${word} is ${show(body)}. Pass a function of the counter.`);
    const lower: Node['lower'] = ([[from], [to]]) => [['turn', this.#height, from, to]];
    const counter = node(word, 'scalar', bounds, lower, { kind: 'u32', operandTypes: ['u32', 'u32'], orders: true });
    this.counter = { ...counter, loops: LOOPS, sealed: true };
  }

  /**
   * The node that ends the loop. Its operands are the counter and then `inside`, each in the word given. It has a
   * value where they all have one at every turn.
   */
  close(inside: readonly Node[], own: Pick<Node, 'shape' | 'kind' | 'domain' | 'lower' | 'operandTypes'>): Closing {
    const operands = [this.counter, ...inside];
    this.#height = 1 + Math.max(...operands.map(heightOf));
    const present: Node['present'] = ([ofBounds, ...others], [[turn]], { builder }) =>
      others.reduce<Atom>((all, next) => builder.bind(and(all, atEveryTurn(builder, turn, next)), 'u32'), ofBounds);
    const { shape, lower, operandTypes: operandTypes = [], ...options } = own;
    return {
      ...node(this.#word, shape, operands, lower, { ...options, operandTypes: ['u32', ...operandTypes], present }),
      height: this.#height,
    };
  }
}
