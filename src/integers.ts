// Small integer helpers.

/** 0, 1, …, length − 1. */
export function range(length: number): number[] {
  const numbers: number[] = [];
  for (let k = 0; k < length; k++) numbers.push(k);
  return numbers;
}

export const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

export const roundDown = (value: number, step: number): number => value - (value % step);

export const gcd = (x: number, y: number): number => (y ? gcd(y, x % y) : x);

/** The nearest whole number, and the even one of two. */
export const roundToEven = (x: number): number => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));

export const factorial = (n: number): number => (n ? n * factorial(n - 1) : 1);
