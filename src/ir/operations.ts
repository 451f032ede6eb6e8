// The primitive operations: how each is spelt and evaluated. A comparison gives a condition, which only `and`, `or`,
// `not` and the selects take, and which evaluates to 0 or 1.
import type { Atom, NumberType, SimpleProgram, Term } from '../paper/program.js';

/** Adds a function to a shader, once, and gives the name that it has there. `what` has no underscore. */
export type Declare = (what: string, source: (name: string) => string) => string;

export interface Derivative {
  /** The derivative by each operand, given the result first. With neither this nor the next, it is zero. */
  partials?(result: Atom, x: Atom, y: Atom): Term[];
  /** Or, where the result is one of the first two operands, the condition that it is the second. */
  takesSecond?(x: Atom, y: Atom, z: Atom): Term;
}

export interface Primitive extends Derivative {
  /** `$0` stands for the first operand, and `$h` for the name of the helper. */
  readonly wgsl: string;
  /** A WGSL function of our own, where devices' built-in ones differ. */
  helper?(declare: Declare): string;
  /** For an operator, how tightly it binds: from 0 for a comparison to 3 for a sign. */
  readonly precedence?: number;
  /** For JavaScript, where that differs. The default for all but operators is a call of `evaluate`. */
  readonly js?: string;
  evaluate(x: number, y: number, z: number): number;
  /** For integers, where they differ by more than wrapping. */
  whole?(x: number, y: number, z: number): number;
  /** For `rarely`, the pass that finds what may stand under its branches. */
  branchesOf?(program: SimpleProgram): Map<Atom, string | undefined>;
}

const bits = new DataView(new ArrayBuffer(8));

/** Those that a product needs, with its layouts. The others come by `operation`. */
export const PRIMITIVES: Record<string, Primitive> = {
  '+': { wgsl: '$0 + $1', precedence: 1, evaluate: (x, y) => x + y },
  minus: { wgsl: '$0 - $1', precedence: 1, evaluate: (x, y) => x - y },
  '-': { wgsl: '-$0', precedence: 3, evaluate: (x) => -x },
  '*': { wgsl: '$0 * $1', precedence: 2, evaluate: (x, y) => x * y, whole: Math.imul },
  '/': { wgsl: '$0 / $1', precedence: 2, evaluate: (x, y) => x / y, whole: (x, y) => (y ? x / y : x) },
  abs: { wgsl: 'abs($0)', evaluate: Math.abs },
  sqrt: { wgsl: 'sqrt($0)', evaluate: Math.sqrt },
  '<': { wgsl: '$0 < $1', precedence: 0, evaluate: (x, y) => Number(x < y) },
  '==': { wgsl: '$0 == $1', precedence: 0, evaluate: (x, y) => Number(x === y) },
  and: { wgsl: '$0 & $1', precedence: 0, evaluate: (x, y) => x & y },
  or: { wgsl: '$0 | $1', precedence: 0, evaluate: (x, y) => x | y },
  not: { wgsl: '!$0', precedence: 3, evaluate: (x) => Number(!x) },
  select: { wgsl: 'select($0, $1, $2)', js: '$2 ? $1 : $0', evaluate: (x, y, z) => (z ? y : x) },
  /** The power of two that brings x to between 1/2 and 1, as far as the exponent allows. To scale by it is exact. */
  rescaling: {
    wgsl: 'bitcast<f32>(0x7e800000u - min(bitcast<u32>($0) & 0x7f800000u, 0x7e000000u))',
    evaluate(x) {
      bits.setFloat64(0, x);
      bits.setUint32(0, 0x7fd00000 - Math.min(bits.getUint32(0) & 0x7ff00000, 0x7fc00000));
      bits.setUint32(4, 0);
      return bits.getFloat64(0);
    },
  },
};

/** Makes the terms of a primitive that is entered at its first use, so that an app ships only those that it uses. */
export const operation =
  (name: string, primitive: Primitive) =>
  (...operands: Term[]): Term => {
    PRIMITIVES[name] = primitive;
    return [name, ...operands];
  };

/** A number as `kind` holds it. Floats keep the precision of f64 until they are printed. */
export const wrap = (value: number, kind: NumberType): number =>
  kind === 'i32' ? value | 0 : kind === 'u32' ? value >>> 0 : value;

export const isInteger = (kind: NumberType): boolean => kind === 'i32' || kind === 'u32';

/** The function that computes a step. */
export function evaluatorOf(operator: string, kind: NumberType): Primitive['evaluate'] {
  const { evaluate, whole = evaluate } = PRIMITIVES[operator];
  if (!isInteger(kind)) return evaluate;
  return (x, y, z) => wrap(whole(x, y, z), kind);
}
