// How a number of an atomic sum is kept, in WGSL. WGSL has no atomic float, and a loop of compare and exchange would
// round in the order of arrival. Whole numbers add exactly and in any order, so every sum here has the same bits on
// every run.
//
// A number is several 32-bit words, each in a plane of its own. The first plane ends up holding the result. The second
// counts, in twos, how often the first has wrapped, which is seldom, so most additions never touch it. That leaves its
// lowest bit free to mark a target as invalid.
import type { ScalarType } from '../../data/arrays.js';
import type { AtomicResult } from '../../expression/scheduler.js';
import { scalarTypeOf } from '../../ir/types.js';

/** The WGSL for the word of one number in some plane. */
export type WordAt = (plane: number) => string;

export interface AtomicNumber {
  readonly planes: number;
  readonly amountType: ScalarType;
  readonly helpers: readonly string[];
  /** The statements that add an amount, and declare as `carry` what is to be added to the second plane. */
  add(word: WordAt, amount: string, carry: string): string[];
  /** For a kind that needs a first pass: the condition that an amount changes what that pass finds, and the statement that does. */
  survey?(word: WordAt, amount: string): [condition: string, statement: string];
  /** The bits of the result, given the words and the number of wraps as an f32. */
  finish(word: WordAt, wraps: string): string;
}

const CARRY = `// 2 or -2 if adding a digit to a signed word wraps, and otherwise 0.
fn carry_of(word: u32, digit: i32) -> i32 {
  let after = bitcast<i32>(word) + digit;
  return (((bitcast<i32>(word) ^ after) & (digit ^ after)) >> 31u) & (2i - 4i * i32(digit < 0i));
}`;

const addDigit = (word: string, digit: string): string =>
  `carry_of(atomicAdd(&${word}, bitcast<u32>(${digit})), ${digit})`;

/** The amounts of an integer sum wrap, as they do in any other. */
const integer = (amountType: ScalarType): AtomicNumber => ({
  planes: 2,
  amountType,
  helpers: [],
  add: (word, amount, carry) => [`atomicAdd(&${word(0)}, bitcast<u32>(${amount}));`, `let ${carry} = 0i;`],
  finish: (word) => word(0),
});

const signed = (word: string): string => `f32(bitcast<i32>(${word}))`;

const fixedPoint = (resolution: number): AtomicNumber => ({
  planes: 2,
  amountType: 'i32',
  helpers: [CARRY],
  add: (word, amount, carry) => [`let ${carry} = ${addDigit(word(0), amount)};`],
  finish: (word, wraps) => `bitcast<u32>((${wraps} * 0x1p32f + ${signed(word(0))}) * ${resolution}f)`,
});

/** The exponent of a number's largest term, or that of 2⁻¹⁰⁰, under which the smallest f32 is resolved anyway. */
const EXPONENT = 'fn exponent_of(largest: u32) -> u32 { return max(largest >> 23u, 27u); }';

const DIGITS = `fn digits_of(amount: f32, largest: u32) -> vec2i {
  let exponent = exponent_of(largest);
  let scaled = amount * bitcast<f32>((280u - exponent) << 23u);
  let whole = i32(scaled);
  // Once a term is not finite, the two digits only count the infinities of each sign.
  let high = select(whole, i32(bitcast<u32>(amount) == 0x7f800000u), exponent == 255u);
  let low = select(i32((scaled - f32(whole)) * 0x1p31f), i32(bitcast<u32>(amount) == 0xff800000u), exponent == 255u);
  return vec2i(high, low);
}`;

export const FLOAT_OF_DIGITS = `${EXPONENT}
fn float_of(wraps: f32, high: u32, low: u32, largest: u32) -> u32 {
  let scaled = wraps * 0x1p32f + ${signed('high')} + ${signed('low')} * 0x1p-31f;
  let finite = bitcast<u32>(scaled * bitcast<f32>((exponent_of(largest) - 26u) << 23u));
  let infinite = select(0x7f800000u, 0xff800000u, low != 0u);
  let is_nan = largest > 0x7f800000u || (high != 0u && low != 0u);
  return select(finite, select(infinite, 0x7fc00000u, is_nan), largest >= 0x7f800000u);
}`;

/**
 * The stage runs twice. The first pass finds the largest term, in the fourth plane. The second scales each term by the
 * power of two that brings the largest under 2²⁷, and adds its whole part and 31 bits of its fraction. So a term loses
 * only what is under 2⁻⁵⁷ of the largest, and one that came out a little larger in the second pass would still fit.
 */
const FLOAT: AtomicNumber = {
  planes: 4,
  amountType: 'f32',
  helpers: [CARRY, EXPONENT, DIGITS],
  add: (word, amount, carry) => [
    `let ${amount}_digits = digits_of(${amount}, atomicLoad(&${word(3)}));`,
    `let ${amount}_high = ${amount}_digits.x + ${addDigit(word(2), `${amount}_digits.y`)};`,
    `let ${carry} = ${addDigit(word(0), `${amount}_high`)};`,
  ],
  survey(word, amount) {
    const size = `(bitcast<u32>(${amount}) & 0x7fffffffu)`;
    return [`(${size} > atomicLoad(&${word(3)}))`, `atomicMax(&${word(3)}, ${size});`];
  },
  finish: (word, wraps) => `float_of(${wraps}, ${word(0)}, ${word(2)}, ${word(3)})`,
};

export function atomicNumberOf({ format, resolution }: AtomicResult): AtomicNumber {
  const type = scalarTypeOf(format.element.numberType);
  return resolution ? fixedPoint(resolution) : type === 'f32' ? FLOAT : integer(type);
}
