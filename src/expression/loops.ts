// The range of a loop, and its counter.
import { show } from '../check.js';
import type { ScalarType } from '../data/arrays.js';
import { fail } from '../errors.js';
import { synthesized } from '../graph.js';
import { inEveryIteration, MAX_ITERATIONS, reduceOver } from '../ir/loops.js';
import { REDUCERS, type ReducerName } from '../ir/reducers.js';
import { and, complexOf, ifElse, isComplex, lessThan, maxOf, partsOf } from '../ir/terms.js';
import { NO_INDEX } from '../ir/types.js';
import { converted } from '../math/convert.js';
import { toNode } from './arguments.js';
import { operation, over } from './build.js';
import type { Expression, Operand } from './expression.js';
import { isOk, worstOf } from './flags.js';
import { elementwiseOperands } from './graph.js';
import { isNode, type CounterNode, type LoopNode, type Lower, type Node, type Signature } from './node.js';
import type { Scheduler } from './scheduler.js';

export type IntegerOperand = Operand<'scalar', Uint32Array | Int32Array>;

/** A count, or `[from, to]`, which leaves `to` out. Each is a number or an expression of integers. */
export type Range = IntegerOperand | readonly IntegerOperand[];

export type CounterExpression = Expression<'scalar', Uint32Array>;

/** The height of the highest loop that a node is built from, or 0. */
const heightOf = /* @__PURE__ */ synthesized<Node, number>(
  ({ operands }) => operands,
  (node, heights) => heights.reduce((x, y) => Math.max(x, y), node.tag === 'loop' ? node.height : 0),
);

/** Whether a node has a loop of its own, in the stage that computes it. */
export const hasLoops = /* @__PURE__ */ synthesized<Node, boolean>(
  elementwiseOperands,
  (node, operands) => node.tag === 'loop' || operands.includes(true),
);

/** The counters that a node depends on, of loops that it does not end. */
const countersOf = /* @__PURE__ */ synthesized<Node, readonly Node[]>(elementwiseOperands, (node, all) =>
  [...new Set(node.tag === 'counter' ? [node, ...all.flat()] : all.flat())].filter(
    (counter) => node.tag !== 'loop' || counter !== node.operands[0],
  ),
);

export const isInLoop = (node: Node): boolean => countersOf(node).length > 0;

function toBound(name: string, value: unknown): Node {
  if (typeof value === 'number' && !(Number.isInteger(value) && value >= 0 && value <= NO_INDEX)) {
    fail(
      'range',
      `A bound of ${name} is ${value}, and a counter is a u32. Use a whole number, 0 or more, and subtract from i32(k).`,
    );
  }
  const bound = toNode(`A bound of ${name}`, value, ['scalar']);
  if (bound.type === 'f32' || bound.type === 'complex') {
    fail('type', `A bound of ${name} is ${bound.type}. Pass u32 or i32 data, or convert it with u32(x) or i32(x).`);
  }
  return bound;
}

/** Signed bounds as unsigned ones. A range that starts below zero has no counter, so it becomes one that is too long. */
function unsigned(bounds: Node[]): Node[] {
  const types = bounds.map(({ type }) => (type === 'u32' ? 'u32' : 'i32'));
  return [0, NO_INDEX].map((whenCorrupt, k) => {
    const lower: Lower = ([[from], [to]], { builder }) => {
      const isCorrupt =
        types[0] === 'i32' && builder.build(and(lessThan(from, 0), types[1] === 'u32' || lessThan(from, to)), 'i32');
      const bound = [from, to][k];
      return [
        ifElse(isCorrupt, whenCorrupt, types[k] === 'u32' ? bound : converted(builder, maxOf(bound, 0), 'i32', 'u32')),
      ];
    };
    return operation('A range', 'scalar', bounds, lower, { type: 'u32', operandTypes: types, ordered: true });
  });
}

function boundsOf(name: string, range: unknown): Node[] {
  if (Array.isArray(range) ? range.length !== 2 : typeof range !== 'number' && !isNode(range)) {
    const found = Array.isArray(range) ? `an array of ${range.length}` : show(range);
    fail('type', `The range of ${name} is ${found}. Pass a count, or [from, to].`);
  }
  const given: unknown[] = Array.isArray(range) ? range : [0, range];
  const bounds = given.map((value) => toBound(name, value));
  const [from, to] = given;
  if (typeof from === 'number' && typeof to === 'number' && to - from > MAX_ITERATIONS) {
    fail(
      'limit',
      `${name} has ${to - from} iterations, and the limit is ${MAX_ITERATIONS}. Sum across a batch instead, or split the range over several jobs.`,
    );
  }
  return bounds.some(({ type }) => type === 'i32') ? unsigned(bounds) : bounds;
}

/** Building a loop's body recurses, and this is far from the end of any JavaScript stack. */
const DEEPEST_NESTING = 256;

let nesting = 0;

/** Calls the user's function for the body of a loop. */
export function buildBody<T>(build: () => T): T {
  if (nesting === DEEPEST_NESTING)
    fail('limit', `Loops are nested over ${DEEPEST_NESTING} deep. Merge some of them into one.`);
  nesting++;
  try {
    return build();
  } finally {
    nesting--;
  }
}

type LoopEnd = Pick<LoopNode, 'shape' | 'type' | 'lower'> & { signature?: Signature };

/**
 * A node that ends the loop of a counter. Its operands are the counter and then `inside`, which are computed in
 * `insideTypes`. It has a value where they all have one in every iteration.
 */
export function closeLoop(
  counterNode: Node,
  inside: readonly Node[],
  { signature: given, ...end }: LoopEnd,
  insideTypes: readonly ScalarType[] = [],
): LoopNode {
  const operands = [counterNode, ...inside];
  const height = 1 + operands.reduce((most, operand) => Math.max(most, heightOf(operand)), 0);
  const signature: Signature = {
    operandTypes: ['u32', ...insideTypes],
    flags: ([[counter]], { builder, flags: [ofBounds, ...others] }) => {
      const { present, valid } = worstOf(builder, others);
      return worstOf(builder, [
        ofBounds,
        { present: inEveryIteration(builder, counter, present), valid: inEveryIteration(builder, counter, valid) },
      ]);
    },
    ...given,
  };
  return { tag: 'loop', name: counterNode.name, ...over(operands), ...end, signature, height };
}

/** A loop whose body is still to be built from its counter. */
export class OpenLoop {
  readonly counter: CounterNode;
  #height = 0;

  /** A loop that the user makes needs the `scheduler` for its passes. */
  constructor(name: string, range: unknown, body: unknown, scheduler?: Scheduler) {
    const bounds = boundsOf(name, range);
    if (typeof body !== 'function')
      fail('type', `The body of ${name} is ${show(body)}. Pass a function of the counter.`);
    this.counter = {
      tag: 'counter',
      name,
      shape: 'scalar',
      operands: bounds,
      scheduler,
      type: 'u32',
      // A bound that has no value holds anything, so the loop is not entered.
      lower: ([[from], [to]], { builder, flags }) => [
        {
          tag: 'counter',
          type: 'u32',
          height: this.#height,
          from,
          to: builder.build(ifElse(isOk(worstOf(builder, flags)), to, 0), 'u32'),
        },
      ],
      signature: { operandTypes: ['u32', 'u32'], ordered: true },
    };
  }

  /** The node that ends the loop, as `closeLoop` makes it. */
  close(inside: readonly Node[], end: LoopEnd, insideTypes?: readonly ScalarType[]): LoopNode {
    const loop = closeLoop(this.counter, inside, end, insideTypes);
    this.#height = loop.height;
    return loop;
  }
}

/** The end of a loop that sums its terms, or takes their extreme. */
export function reductionOf(reducer: ReducerName, { shape, type: termType }: Node): LoopEnd {
  const lower: Lower = ([[counter], entries], { type }) =>
    entries.map((entry) => {
      const [re, im] = partsOf(entry).map((part) => reduceOver(reducer, counter, part, type));
      return isComplex(entry) ? complexOf(re, im) : re;
    });
  return { shape, type: termType, lower, signature: REDUCERS[reducer].prefers && { gives: 'real' } };
}
