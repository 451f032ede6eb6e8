// The table of operations: the types that each takes and gives, its WGSL, and its value on the CPU. The derivatives
// are in autodiff/rules.ts. Import it as `* as OPS`: each row is a constant, so an app ships only those that it uses.
import { roundToEven } from '../integers.js';
import type { Term, Value } from './instructions.js';
import type { Declare } from './library/declare.js';
import { declareBitsOfKey, declareKey } from './library/keys.js';
import { declareRemainder } from './library/remainder.js';
import { declareAngle, declareSine } from './library/trigonometry.js';
import type { NumberType, ValueType } from './types.js';

export type OperationName = keyof typeof import('./operations.js');

export interface Operation {
  readonly name: OperationName;
  /** The operands. All that are numbers have one type, which is the instruction's `operandType`. */
  readonly takes: readonly ('number' | 'bool')[];
  /** The type of the result. `'real'` is the operands' type with f32 for complex, and the default is theirs as it is. */
  readonly gives?: ValueType | 'real';
  readonly commutative?: boolean;
  /** `$0` stands for the first operand, and `$h` for the name of the helper. Those on complex numbers have none. */
  readonly wgsl?: string;
  /** A WGSL function of our own, where devices' built-in ones differ. */
  helper?(declare: Declare, type: NumberType): string;
  /** For an operator, how tightly it binds: from 0 for a comparison to 3 for a sign. */
  readonly precedence?: number;
  /** For JavaScript, where that differs. The default for all but operators is a call of `evaluate`. */
  readonly js?: string;
  /** Its value for real operands. A condition is 0 or 1 here, and an integer result is wrapped afterwards. */
  evaluate?(x: number, y: number, z: number): number;
  /** The same for integers, where they differ by more than wrapping. */
  evaluateIntegers?(x: number, y: number, z: number): number;
  /** In place of `evaluate`, for an operation on keys. It holds only on the CPU, so constants are not folded with it. */
  evaluateKeys?(x: number, y: number): number;
  /** For a division, what a constant zero divided by y is simplified to. The default is zero. */
  zeroOver?(y: Value): Term;
}

const ONE: Operation['takes'] = ['number'];
const TWO: Operation['takes'] = ['number', 'number'];
const CHOICE: Operation['takes'] = ['number', 'number', 'bool'];

// Arithmetic.
export const add: Operation = {
  name: 'add',
  takes: TWO,
  commutative: true,
  wgsl: '$0 + $1',
  precedence: 1,
  evaluate: (x, y) => x + y,
};
export const subtract: Operation = {
  name: 'subtract',
  takes: TWO,
  wgsl: '$0 - $1',
  precedence: 1,
  evaluate: (x, y) => x - y,
};
export const negate: Operation = { name: 'negate', takes: ONE, wgsl: '-$0', precedence: 3, evaluate: (x) => -x };
export const multiply: Operation = {
  name: 'multiply',
  takes: TWO,
  commutative: true,
  wgsl: '$0 * $1',
  precedence: 2,
  evaluate: (x, y) => x * y,
  evaluateIntegers: Math.imul,
};
export const divide: Operation = {
  name: 'divide',
  takes: TWO,
  wgsl: '$0 / $1',
  precedence: 2,
  evaluate: (x, y) => x / y,
  evaluateIntegers: (x, y) => (y ? x / y : x),
};
export const remainder: Operation = {
  name: 'remainder',
  takes: TWO,
  wgsl: '$h($0, $1)',
  helper: declareRemainder,
  js: '$0 % $1',
  evaluate: (x, y) => x % y,
};
export const abs: Operation = { name: 'abs', takes: ONE, gives: 'real', wgsl: 'abs($0)', evaluate: Math.abs };
export const min: Operation = { name: 'min', takes: TWO, wgsl: 'min($0, $1)', evaluate: (x, y) => Math.min(x, y) };
export const max: Operation = { name: 'max', takes: TWO, wgsl: 'max($0, $1)', evaluate: (x, y) => Math.max(x, y) };
export const round: Operation = { name: 'round', takes: ONE, wgsl: 'round($0)', evaluate: roundToEven };

/** The power of two that brings x to between 1/2 and 1, as far as the exponent allows. To scale by it is exact. */
export const rescaling: Operation = {
  name: 'rescaling',
  takes: ONE,
  wgsl: 'bitcast<f32>(0x7e800000u - min(bitcast<u32>($0) & 0x7f800000u, 0x7e000000u))',
  evaluate(x) {
    bits.setFloat64(0, x);
    bits.setUint32(0, 0x7fd00000 - Math.min(bits.getUint32(0) & 0x7ff00000, 0x7fc00000));
    bits.setUint32(4, 0);
    return bits.getFloat64(0);
  },
};

const bits = new DataView(new ArrayBuffer(8));

// Elementary functions of real numbers. `log` and `pow` need a positive first operand, as WGSL's do.
export const sqrt: Operation = { name: 'sqrt', takes: ONE, wgsl: 'sqrt($0)', evaluate: Math.sqrt };
export const exp: Operation = { name: 'exp', takes: ONE, wgsl: 'exp($0)', evaluate: Math.exp };
export const log: Operation = { name: 'log', takes: ONE, wgsl: 'log($0)', evaluate: Math.log };
export const pow: Operation = { name: 'pow', takes: TWO, wgsl: 'pow($0, $1)', evaluate: Math.pow };
export const sin: Operation = {
  name: 'sin',
  takes: ONE,
  wgsl: '$h($0, 0u)',
  helper: declareSine,
  evaluate: Math.sin,
};
export const cos: Operation = {
  name: 'cos',
  takes: ONE,
  wgsl: '$h($0, 1u)',
  helper: declareSine,
  evaluate: Math.cos,
};

/** WGSL need not keep the sign of a zero, so the CPU drops it too. */
export const atan2: Operation = {
  name: 'atan2',
  takes: TWO,
  wgsl: '$h($0, $1)',
  helper: declareAngle,
  evaluate: (y, x) => Math.atan2(y + 0, x + 0),
};

// Comparisons and logic.
export const less: Operation = {
  name: 'less',
  takes: TWO,
  gives: 'bool',
  wgsl: '$0 < $1',
  precedence: 0,
  evaluate: (x, y) => Number(x < y),
};
export const equal: Operation = {
  name: 'equal',
  takes: TWO,
  gives: 'bool',
  wgsl: '$0 == $1',
  precedence: 0,
  evaluate: (x, y) => Number(x === y),
};

/** It reads the bits, since a compiler may take `x == x` for true. */
export const isNan: Operation = {
  name: 'isNan',
  takes: ONE,
  gives: 'bool',
  wgsl: '((bitcast<u32>($0) & 0x7fffffffu) > 0x7f800000u)',
  js: '$0 !== $0',
  evaluate: (x) => Number(Number.isNaN(x)),
};

/** It reads the bits too. */
export const isFinite: Operation = {
  name: 'isFinite',
  takes: ONE,
  gives: 'bool',
  wgsl: '((bitcast<u32>($0) & 0x7f800000u) != 0x7f800000u)',
  evaluate: (x) => Number(Number.isFinite(x)),
};
export const and: Operation = {
  name: 'and',
  takes: ['bool', 'bool'],
  gives: 'bool',
  commutative: true,
  wgsl: '$0 & $1',
  precedence: 0,
  evaluate: (x, y) => x & y,
};
export const or: Operation = {
  name: 'or',
  takes: ['bool', 'bool'],
  gives: 'bool',
  commutative: true,
  wgsl: '$0 | $1',
  precedence: 0,
  evaluate: (x, y) => x | y,
};
export const not: Operation = {
  name: 'not',
  takes: ['bool'],
  gives: 'bool',
  wgsl: '!$0',
  precedence: 3,
  evaluate: (x) => Number(!x),
};

/** The second operand if the third holds, and otherwise the first. */
export const select: Operation = {
  name: 'select',
  takes: CHOICE,
  wgsl: 'select($0, $1, $2)',
  js: '$2 ? $1 : $0',
  evaluate: (x, y, z) => (z ? y : x),
};

/** A `select` whose second operand is costly and seldom wanted, so that a back end computes it under a branch. */
export const selectRarely: Operation = { ...select, name: 'selectRarely' };

/** A `select` by which a function replaces its result outside its domain. There, its derivative is NaN and not 0. */
export const selectInDomain: Operation = { ...select, name: 'selectInDomain' };

/** A float, or NaN where the condition holds. It chooses between bits, which no compiler may assume to be a number. */
export const nanIf: Operation = {
  name: 'nanIf',
  takes: ['number', 'bool'],
  wgsl: 'bitcast<f32>(select(bitcast<u32>($0), 0x7fc00000u, $1))',
  js: '$1 ? NaN : $0',
  evaluate: (x, condition) => (condition ? NaN : x),
};

/**
 * The first operand, in a form that a compiler cannot see through, and so cannot regroup with what uses it. The second
 * is a uniform +0. A select would not do, since LLVM merges selects that share a condition.
 */
export const opaque: Operation = {
  name: 'opaque',
  takes: TWO,
  wgsl: 'bitcast<f32>(bitcast<u32>($0) ^ bitcast<u32>($1))',
  js: '$0',
  evaluate: (x) => x,
};

// Keys, by which the extremes of floats are found. NaN comes first in both orders, and the two zeros are equal. A key
// has the type i32, but only these operations and `select` may use it: on the GPU it is that of library/keys.ts, and
// on the CPU it is the f64 itself, or its negative.
export const ascendingKey: Operation = {
  name: 'ascendingKey',
  takes: ONE,
  gives: 'i32',
  wgsl: '$h(bitcast<u32>($0))',
  helper: declareKey,
  js: '$0',
  evaluateKeys: (x) => x,
};
export const descendingKey: Operation = {
  name: 'descendingKey',
  takes: ONE,
  gives: 'i32',
  wgsl: '$h(bitcast<u32>($0) ^ 0x80000000u)',
  helper: declareKey,
  js: '-$0',
  evaluateKeys: (x) => -x,
};
export const fromAscendingKey: Operation = {
  name: 'fromAscendingKey',
  takes: ONE,
  gives: 'f32',
  wgsl: 'bitcast<f32>($h($0))',
  helper: declareBitsOfKey,
  js: '$0',
  evaluateKeys: (key) => key,
};

/** The negative of a key is the key of the negative, and this keeps zero at +0. */
export const fromDescendingKey: Operation = {
  name: 'fromDescendingKey',
  takes: ONE,
  gives: 'f32',
  wgsl: 'bitcast<f32>($h(-($0)))',
  helper: declareBitsOfKey,
  js: '-$0',
  evaluateKeys: (key) => -key,
};

/** The ascending key of +∞, and the descending key of −∞. */
export const lastKey: Operation = {
  name: 'lastKey',
  takes: [],
  gives: 'i32',
  wgsl: '0x7f800000i',
  js: 'Infinity',
  evaluateKeys: () => Infinity,
};
export const keyPrecedes: Operation = {
  name: 'keyPrecedes',
  takes: TWO,
  gives: 'bool',
  wgsl: '$0 < $1',
  precedence: 0,
  js: '!($0 >= $1) && $1 === $1',
  evaluateKeys: (x, y) => Number(!(x >= y) && !Number.isNaN(y)),
};

// Conversions. A float must be within the integer's range. Between the integer types, the bits stay as they are.
export const toF32: Operation = {
  name: 'toF32',
  takes: ONE,
  gives: 'f32',
  wgsl: 'f32($0)',
  js: '$0',
  evaluate: (x) => x,
};
export const toI32: Operation = {
  name: 'toI32',
  takes: ONE,
  gives: 'i32',
  wgsl: 'i32($0)',
  js: '$0',
  evaluate: (x) => x,
};
export const toU32: Operation = {
  name: 'toU32',
  takes: ONE,
  gives: 'u32',
  wgsl: 'u32($0)',
  js: '$0',
  evaluate: (x) => x,
};

// Complex numbers and their parts. The pass `splitComplex` removes these.
export const complex: Operation = { name: 'complex', takes: TWO, gives: 'complex' };
export const real: Operation = { name: 'real', takes: ONE, gives: 'real' };
export const imaginary: Operation = { name: 'imaginary', takes: ONE, gives: 'real' };
