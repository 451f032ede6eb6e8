export { bin } from './functions/bin.js';
export { fold } from './functions/fold.js';
export { elementIndex, gather, indices, scatter } from './functions/gather.js';
export { argmax, argmin, maximum, minimum, sum } from './functions/reduce.js';
export { computeCpu } from './cpu/compute.js';
export { multiplyCpu } from './cpu/multiply.js';
export { checkUnique } from './debug/check-unique.js';
export { complex } from './elements/complex.js';
export { half } from './elements/half.js';
export { snorm8, snorm16, uint8, uint16, unorm8, unorm16 } from './elements/vertex.js';
export { Rank23Error } from './errors.js';
export { formula } from './expression/formula.js';
export { adjoint } from './functions/adjoint.js';
export { abs, div, exp, log, remainder, sqrt } from './functions/arithmetic.js';
export { diagonal, identity, matrix, vector } from './functions/build.js';
export { clamp, max, min, select } from './functions/choose.js';
export { equal, isFinite, less } from './functions/compare.js';
export { f32, floor, i32, u32 } from './functions/convert.js';
export { eigen, polar, svd } from './functions/factor.js';
export { gradient, jacobian, stopGradient } from './functions/gradient.js';
export { cofactor, determinant, inverse, solve } from './functions/inverse.js';
export { add, copy, scale, sub } from './functions/linear.js';
export { mix } from './functions/mix.js';
export { mul } from './functions/mul.js';
export { parameter } from './functions/parameter.js';
export { column, entry, trace, transpose } from './functions/parts.js';
export { pow } from './functions/pow.js';
export { quaternion, rotation, rotationVector } from './functions/rotation.js';
export { linear, transform, translation } from './functions/transform.js';
export { acos, atan2, cos, sin } from './functions/trigonometry.js';
export { cross, dot, length, normalize, outer } from './functions/vectors.js';
export { generateFunction, generateShader } from './generate.js';
export { createContext } from './gpu/context.js';
export { hierarchy } from './kernels/hierarchy.js';
export { scan, total } from './kernels/scan.js';

export type { NumberArray } from './data/arrays.js';
export type { ElementType } from './data/elements.js';
export type { LayoutName, MatrixLayout, Shape } from './data/layouts.js';
export type { ErrorCode } from './errors.js';
export type { Formula } from './expression/formula.js';
export type {
  Expression,
  Index,
  Matrix,
  Operand,
  Quaternion,
  Scalar,
  Transform,
  Vector,
} from './expression/expression.js';
export type { Range } from './expression/loops.js';
export type { Indices } from './functions/gather.js';
export type { Parameter } from './functions/parameter.js';
export type { FunctionOptions, ShaderOptions } from './generate.js';
export type { Batch } from './gpu/batch/batch.js';
export type { Context, ContextOptions } from './gpu/context.js';
export type { Scattered } from './gpu/context-types.js';
export type { Job } from './gpu/job.js';
export type { Profile } from './gpu/tuning/profile.js';
export type { Program } from './paper/program.js';
export type { Task } from './kernels/task.js';
export type { Variant } from './wgsl/kernel.js';
