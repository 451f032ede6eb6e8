// Floats as integer keys that keep their order. A compiler that assumes that nothing is NaN or infinite may rewrite a
// comparison of floats, but must leave one of integers as it is.
//
// The key of a number is the bits of its magnitude with its sign, so the two zeros have one key. Every NaN has the key
// of one negative NaN, which is below that of −∞. Keys are i32, which SwiftShader compares faster than u32. These
// functions take and give a float's bits, and have no branch.
import type { Declare } from './declare.js';

export const declareKey = (declare: Declare): string =>
  declare(
    'orderkey',
    (name) => `fn ${name}(bits: u32) -> i32 {
  let key = bitcast<i32>(select(bits, 0x80000000u - bits, bitcast<i32>(bits) < 0));
  return select(key, -0x7fc00000, bitcast<i32>(bits & 0x7fffffffu) > 0x7f800000);
}`,
  );

export const declareBitsOfKey = (declare: Declare): string =>
  declare(
    'keybits',
    (name) => `fn ${name}(key: i32) -> u32 { return select(u32(key), 0x80000000u - u32(key), key < 0); }`,
  );
