// Complex f32. Programs work on real and imaginary parts, but a matrix product runs on vec2f, with `*`
// printed as a function, so that a scheme and its guard apply unchanged.
import { toArray, type Fresh } from '../data/arrays.js';
import type { ElementType } from '../data/elements.js';
import { ARITHMETIC, type Arithmetic } from '../wgsl/arithmetic.js';
import type { WgslElement } from '../wgsl/element.js';

function arithmetic(nameOf: (helper: string) => string): Arithmetic {
  const [multiply, divide] = [nameOf('cmul'), nameOf('cdiv')];
  return {
    scalar: 'vec2f',
    matrix: 'array<array<vec2f, 3>, 3>',
    column: 'array<vec2f, 3>',
    literal: (value) => `vec2f(${ARITHMETIC.f32.literal(value)}, 0f)`,
    square: (value) => `dot(${value}, ${value})`,
    size: (value) => `(abs(${value}.x) + abs(${value}.y))`,
    operators: { multiply, divide },
    support: [
      `fn ${multiply}(p: vec2f, q: vec2f) -> vec2f { return vec2f(p.x * q.x - p.y * q.y, p.x * q.y + p.y * q.x); }`,
      '// A scheme divides only by real constants.',
      `fn ${divide}(p: vec2f, q: vec2f) -> vec2f { return p / q.x; }`,
      '',
    ],
  };
}

const element: WgslElement & ElementType<Fresh<Float32Array>, Float32Array> = {
  name: 'complex',
  bytes: 8,
  wordType: 'f32',
  numberType: 'complex',
  Stored: Float32Array,
  encode: (name, values) => toArray(name, values, 'f32'),
  productArithmetic: arithmetic,
};

/**
 * The `type` for complex numbers, each a real and an imaginary f32 side by side.
 * Real operands may join an expression whose output is complex.
 * @example
 * const U = ctx.upload(links, { type: complex, layout: 'row-major' });
 */
export const complex: ElementType<Fresh<Float32Array>, Float32Array> = element;
