// Remainders that are exact on every device. Some compute x % y of floats as x − trunc(x/y)·y, which is off by y
// where the quotient rounds the wrong way, and some take a negative integer for an unsigned one. So both are done
// on magnitudes in u32. For floats X·2ᵃ and Y·2ᵇ with whole X and Y, the remainder is (X·2ᵃ⁻ᵇ mod Y)·2ᵇ, and a large
// power is reduced by squaring. There is no loop, since some drivers ration the iterations of all a shader's loops, and no
// branch, which a loop around it could not afford.
import type { NumberType } from '../types.js';
import type { Declare } from './declare.js';

// The quotient is under 2²⁶ and errs by at most 7 roundoffs, so by under 64, and what is left fits 32 bits.
const declareProduct = (declare: Declare): string =>
  declare(
    'modmul',
    (name) => `// a * b % m, for m of 24 bits and factors under 2m.
fn ${name}(a: u32, b: u32, m: u32) -> u32 {
  return (a * b - (u32(f32(a) * f32(b) / f32(m)) - 64u) * m) % m;
}`,
  );

function declareOfFloats(declare: Declare): string {
  const product = declareProduct(declare);
  return declare(
    'fmod',
    (name) => `// x % y, exactly.
fn ${name}(x: f32, y: f32) -> f32 {
  let sizes = bitcast<vec2u>(vec2f(x, y)) & vec2u(0x7fffffffu);
  let exponents = sizes >> vec2u(23u);
  let digits = (sizes & vec2u(0x7fffffu)) | vec2u(0x800000u);
  let gap = max(exponents.x, exponents.y) - exponents.y;
  var power = 1u << (gap >> 4u);
${[3, 2, 1, 0].map((bit) => `  power = ${product}(power, power << ((gap >> ${bit}u) & 1u), digits.y);`).join('\n')}
  let left = ${product}(digits.x, power, digits.y);
  let moved = bitcast<i32>(f32(left)) + (i32(exponents.y) - 150) * 0x800000;
  let size = select(0u, u32(moved), (left != 0u) & (moved >= 0x800000));
  let bits = select(size, sizes.x, sizes.x < sizes.y) | (bitcast<u32>(x) & 0x80000000u);
  return bitcast<f32>(select(bits, 0x7fc00000u, (exponents.x == 255u) | (exponents.y == 0u) | (sizes.y > 0x7f800000u)));
}`,
  );
}

const declareOfSigned = (declare: Declare): string =>
  declare(
    'imod',
    (name) => `fn ${name}(x: i32, y: i32) -> i32 { return select(1, -1, x < 0) * i32(u32(abs(x)) % u32(abs(y))); }`,
  );

/** It is a function, since WGSL gives 0 for a remainder by zero but does not compile the constant. */
const declareOfUnsigned = (declare: Declare): string =>
  declare('umod', (name) => `fn ${name}(x: u32, y: u32) -> u32 { return x % y; }`);

export const declareRemainder = (declare: Declare, type: NumberType): string =>
  (type === 'u32' ? declareOfUnsigned : type === 'i32' ? declareOfSigned : declareOfFloats)(declare);
