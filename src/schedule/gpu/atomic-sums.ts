// Atomic sums on the GPU. WGSL has no atomic float, and a loop of compare and exchange would round in the order of
// arrival. So a stage runs twice. The first run finds the largest term of each sum. The second adds each term as a
// whole number of 96 bits, in which that largest one ends at bit 63. Whole numbers add exactly and in any order, so the
// sum is the same on every run. A term loses only what is under 2⁻⁶³ of the largest.
import type { ScalarType } from '../../data/arrays.js';
import { lengthOf } from '../../data/elements.js';
import { denseView, type View } from '../../data/view.js';
import type { Compiled } from '../../expression/compile.js';
import { scalarTypeOf } from '../../ir/types.js';
import { programKernel } from '../../kernels/formula.js';
import { fixed, type Kernel } from '../../wgsl/kernel.js';
import type { Method } from '../../wgsl/product.js';
import { INDICES } from '../formats.js';
import { wordKernel, wordsOf } from './word-kernel.js';

/** A sum is three words from the lowest, and the bits of its largest magnitude. */
const ADD_FLOAT = `fn add_to_sum(place: u32, value: f32) -> u32 {
  let bits = bitcast<u32>(value);
  let size = bits & 0x7fffffffu;
  let at = 4u * place;
  if (size == 0u) { return 0u; }
  let largest = atomicLoad(&sums[at + 3u]);
  if (params.adding == 0u) {
    if (size > largest) { atomicMax(&sums[at + 3u], size); }
    return 0u;
  }
  if (largest >= 0x7f800000u) {
    // The lowest word notes which infinities were seen.
    if (size == 0x7f800000u) { atomicOr(&sums[at], 1u + (bits >> 31u)); }
    return 0u;
  }
  let drop = max(largest >> 23u, 1u) - max(size >> 23u, 1u);
  if (drop >= 64u) { return 0u; }
  let digits = (size << 8u) | select(0u, 0x80000000u, size >= 0x800000u);
  var low = select((digits << 1u) << (31u - (drop & 31u)), digits >> (drop & 31u), drop >= 32u);
  var middle = select(digits >> (drop & 31u), 0u, drop >= 32u);
  var high = 0u;
  if (bits != size) {
    low = 0u - low;
    middle = ~middle + u32(low == 0u);
    high = 0xffffffffu;
  }
  if (low != 0u && atomicAdd(&sums[at], low) > ~low) {
    middle++;
    high += u32(middle == 0u);
  }
  if (middle != 0u) { high += u32(atomicAdd(&sums[at + 1u], middle) > ~middle); }
  if (high != 0u) { atomicAdd(&sums[at + 2u], high); }
  return 0u;
}`;

const FLOAT_OF_SUM = `var words = vec3u(sums[at], sums[at + 1u], sums[at + 2u]);
let largest = sums[at + 3u];
let sign = words.z & 0x80000000u;
let infinite = select(0x7fc00000u, 0x7f800000u | ((words.x - 1u) << 31u), largest == 0x7f800000u && words.x != 3u);
if (sign != 0u) { words = ~words + vec3u(1u, u32(words.x == 0u), u32((words.x | words.y) == 0u)); }
let exponent = i32(max(largest >> 23u, 1u)) - 127;
let size = f32(words.z) * 2f + (f32(words.y) * 0x1p-31f + f32(words.x) * 0x1p-63f);
let bits = select(bitcast<u32>(ldexp(size, exponent)) | sign, infinite, largest >= 0x7f800000u);`;

const addInteger = (type: ScalarType): string =>
  `fn add_to_sum(place: u32, value: ${type}) -> u32 { if (value != 0) { atomicAdd(&sums[4u * place], u32(value)); } return 0u; }`;

export function atomicSumKernels(
  stage: Compiled,
  count: number,
  out: View,
  method: Method,
  words: (count: number) => View,
  liveCounts: readonly View[],
): Kernel[] {
  const type = scalarTypeOf(out.element.numberType);
  const numbers = out.count * lengthOf(out);
  const sums = words(4 * numbers);
  // The formula's one output is not stored. It is only evaluated, for the additions in it.
  const kernel = programKernel(stage, [denseView({ size: Infinity }, count, INDICES)], method, liveCounts);
  const run = (adding: number): Kernel => ({
    invocations: count,
    operands: [...kernel.operands.filter(({ written }) => !written), wordsOf('sums', sums, 'atomic')],
    uniforms: [...kernel.uniforms, fixed('adding', adding)],
    print(memory) {
      const text = kernel.print({
        ...memory,
        store: (_operand, _index, [zero]) => [`_ = ${zero};`],
      });
      return { ...text, helpers: [...text.helpers, (type === 'f32' ? ADD_FLOAT : addInteger(type)).split('\n')] };
    },
  });
  return [
    wordKernel(sums.count, { sums: [sums, 'write'] }, {}, ['sums[t] = 0u;']),
    ...(type === 'f32' ? [run(0)] : []),
    run(1),
    wordKernel(numbers, { sums: [sums, 'read'], results: [out, 'write'] }, {}, [
      'let at = 4u * t;',
      ...(type === 'f32' ? FLOAT_OF_SUM.split('\n') : ['let bits = sums[at];']),
      'results[t] = bits;',
    ]),
  ];
}
