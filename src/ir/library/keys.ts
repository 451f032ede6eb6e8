// Floats as u32 keys that keep their order. A compiler that assumes that nothing is NaN or infinite may rewrite a
// comparison of floats, but must leave one of integers as it is.
//
// The key of a number is 2³¹ plus or minus the bits of its magnitude, so the two zeros have one key. Every NaN has the
// key of one negative NaN, which is below that of −∞. These functions take and give a float's bits, and have no branch.
import type { Declare } from './declare.js';

export const declareKey = (declare: Declare): string =>
  declare(
    'orderkey',
    (name) => `fn ${name}(bits: u32) -> u32 {
  let key = select(bits ^ 0x80000000u, 0u - bits, bitcast<i32>(bits) < 0);
  return select(key, 0x00400000u, bitcast<i32>(bits & 0x7fffffffu) > 0x7f800000);
}`,
  );

export const declareBitsOfKey = (declare: Declare): string =>
  declare(
    'keybits',
    (name) => `fn ${name}(key: u32) -> u32 { return select(0u - key, key ^ 0x80000000u, key >= 0x80000000u); }`,
  );
