// IEEE binary16 on the CPU, for hosts that have no Float16Array.
import { roundToEven } from '../integers.js';

/** The bits of the nearest half, with ties to even. */
export function toHalfBits(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const size = Math.abs(value);
  if (size >= 65520) return sign | 0x7c00;
  // Subnormals have the step of the least exponent, and a mantissa that rounds up carries into the exponent.
  const exponent = 31 - Math.clz32(Math.max(size * 2 ** 14, 1));
  return sign | ((exponent << 10) + roundToEven(size * 2 ** (24 - exponent)));
}

export function fromHalfBits(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const sign = bits & 0x8000 ? -1 : 1;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}
