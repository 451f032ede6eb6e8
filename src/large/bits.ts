// Sizes of f32 values, read from their bits, where a NaN is an ordinary number that no compiler assumes away.

/** The bits of an f32 but its sign, and those of the least normal number and of infinity. */
export const MAGNITUDE = '0x7fffffffu';
export const LEAST_NORMAL = '0x800000u';
export const INFINITE = '0x7f800000u';

/**
 * A magnitude's bits, over 2²³, are 127 more than its log₂, or up to 0.087 short of that: they join the powers of
 * two by straight lines. This drops 8 of them, so that 256 can be summed in an i32, and `logOf` undoes the rest.
 */
export const SUMMABLE = 8;
export const logOf = (sum: string, count: string): string => `(${sum} * 0x1p-${23 - SUMMABLE}f - 127f * ${count})`;

/** 2 to a whole exponent from −126 to 127, exactly, which `exp2` does not promise. */
export const powerOf = (exponent: string, lanes: 1 | 4): string =>
  lanes === 1
    ? `bitcast<f32>((i32(${exponent}) + 127) << 23u)`
    : `bitcast<vec4f>((vec4i(${exponent}) + 127) << vec4u(23u))`;
