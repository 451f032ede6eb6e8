// Trigonometry of our own. WGSL promises its sine only to 2⁻¹¹ and from −π to π, and its atan2 only to 4096 ulp
// and off the axes. Ours brings the argument near zero and sums a Taylor series there. An angle is reduced in
// integers, which no compiler may regroup, by Payne and Hanek's method: the fraction of a full turn needs only the 64
// bits of 1/2π that its exponent picks out, so every finite angle is right. No float sum that follows cancels, so
// its order and its fusing change only the last bits. The CPU has JavaScript's functions, in f64.
import { factorial, range } from '../../integers.js';
import type { Declare } from './declare.js';

/** WGSL for the terms 1 to `last` of Σ (−z)ᵏ/divisor(k). Each `last` below leaves out less than half a roundoff. */
const tail = (last: number, divisor: (k: number) => number): string =>
  range(last)
    .map((k) => `z * (${k % 2 ? '' : '-'}1.0 / ${divisor(k + 1)}.0`)
    .join(' + ') + ')'.repeat(last);

export const declareSine = (declare: Declare): string =>
  declare(
    'sine',
    (name) => `// The sine of x and so many quarter turns.
fn ${name}(x: f32, quarters: u32) -> f32 {
  let bits = bitcast<u32>(x);
  let exponent = (bits >> 23u) & 255u;
  // The bits of 1/2pi, from the place that the exponent of 1/2 needs.
  let place = exponent - 126u;
  var words = vec3u(0x28u, 0xbe60db93u, 0x91054a7fu);
  words = select(words, vec3u(words.yz, 0x09d5f47du), place >= 32u);
  words = select(words, vec3u(words.yz, 0x4d377036u), place >= 64u);
  words = select(words, vec3u(words.yz, 0xd8a5664fu), place >= 96u);
  words = select(words, vec3u(words.yz, 0x10e4107fu), place >= 128u);
  let window = (words.xy << vec2u(place & 31u)) | ((words.yz >> vec2u(1u)) >> vec2u(~place & 31u));
  let digits = (bits & 0x7fffffu) | 0x800000u;
  let carry = (((digits >> 16u) * (window.y >> 8u)) >> 8u) + (((digits & 0xffffu) * (window.y >> 16u)) >> 16u);
  // A whole turn is 2^32, and wraps away.
  let size = digits * window.x + carry;
  let turn = select(size, 0u - size, bits >= 0x80000000u);
  let is_small = exponent < 126u;
  let quadrant = quarters + select((turn + 0x20000000u) >> 30u, 0u, is_small);
  let r = select(f32(bitcast<i32>(turn << 2u)) * ${Math.PI / 2 ** 33}, x, is_small);
  let z = r * r;
  let odd = r + r * ${tail(4, (k) => factorial(2 * k + 1))};
  let even = 1.0 + ${tail(4, (k) => factorial(2 * k))};
  let value = bitcast<u32>(select(odd, even, (quadrant & 1u) == 1u)) ^ ((quadrant & 2u) << 30u);
  return bitcast<f32>(select(value, 0x7fc00000u, exponent == 255u));
}`,
  );

export const declareAngle = (declare: Declare): string =>
  declare(
    'angle',
    (name) => `// The angle of the point (x, y).
fn ${name}(y: f32, x: f32) -> f32 {
  let bits = bitcast<vec2u>(vec2f(x, y));
  let sizes = bitcast<vec2i>(bits) & vec2i(0x7fffffff);
  let ordered = select(sizes, sizes.yx, sizes.x > sizes.y);
  // The longer side is brought to between 1 and 2 by its exponent, so that nothing overflows or is flushed.
  let moved = ordered - vec2i((ordered.y & 0x7f800000) - 0x3f800000);
  let vanishes = (ordered.x < 0x800000) | (moved.x < 0x800000) | (ordered.y == 0x7f800000);
  let sides = bitcast<vec2f>(vec2i(select(moved.x, 0, vanishes), moved.y));
  // Past tan(pi/8), the angle is measured from the diagonal.
  let is_far = sides.x > 0.41421356 * sides.y;
  let ratio = select(sides.x, sides.x - sides.y, is_far) / select(sides.y, sides.x + sides.y, is_far);
  let t = select(ratio, 0f, ordered.x == ordered.y);
  let z = t * t;
  let rest = t + t * ${tail(8, (k) => 2 * k + 1)};
  // So many eighths of a turn, and the rest, mirrored into the point's octant.
  var parts = vec2f(select(0f, 1f, is_far | (ordered.x == ordered.y)), rest);
  parts = select(parts, vec2f(2f, 0f) - parts, sizes.y > sizes.x);
  parts = select(parts, vec2f(4f, 0f) - parts, bits.x >= 0x80800000u);
  let size = select(parts.x * ${Math.PI / 4} + parts.y, 0f, ordered.y < 0x800000);
  return bitcast<f32>(select(bitcast<u32>(select(size, -size, bits.y >= 0x80800000u)), 0x7fc00000u, ordered.y > 0x7f800000));
}`,
  );
