// The whole programs of the manual as TypeScript: what each takes as given, and the types of its own functions.
import { expect } from 'vitest';

const PRELUDE = `
import type { Batch, Context, Expression, Index, Job, Matrix, Operand, Quaternion, Scalar, Shape, Vector } from 'rank23';
type Floats<S extends Shape> = Expression<S, Float32Array>;
type State = [Vector, Vector, ...Quaternion[]];
declare const ctx: Context;
frame satisfies Job[];`;

const BODY =
  'positions: Float32Array, velocities: Float32Array, mu: number, lambda: number, dt: number, substeps: number';

/**
 * By heading: the given names, and then each place that needs types, which stand between ‹ and ›.
 */
const PROGRAMS = {
  Registration: [
    'source: Float32Array, target: Float32Array, normals: Float32Array, reach: number',
    'squared = (d‹: Vector›)',
    'mean = ‹<S extends Shape>›(x‹: Floats<S>›)',
    'pseudoInverse(M‹: Matrix›, least‹: Operand<"scalar", Float32Array>›)',
    'moved = (R‹: Matrix›, t‹: Vector›)',
  ],
  'As-rigid-as-possible deformation': [
    'rest: Float32Array, posed: Float32Array, weights: Float32Array, starts: Uint32Array, neighbours: Uint32Array, pinned: Uint32Array',
    'weightedSum = ‹<S extends Shape = "scalar">›(term‹: (j: Index) => Floats<S> | number›)',
    'edge = (points‹: Vector›, j‹: Index›)',
    'sweep(from‹: Vector›, to‹: Batch<"vector">›)',
  ],
  'An elastic body': [`${BODY}, tetrahedra: Uint32Array`],
  'An XPBD soft body': [
    `${BODY}, inverseMasses: Float32Array, colours: Uint32Array[]`,
    'edges = ([x0, ...others]‹: Vector[]›)',
    'solveColour(tetrahedra‹: Uint32Array›)',
    'project(points‹: Vector[]›, constraint‹: (F: Matrix) => Scalar›, stiffness‹: number›)',
  ],
  'The material point method': [
    `${BODY}, side: number, h: number, mass: number, volume: number, resolution: number | undefined`,
    'coordinates = (index‹: Index›, size‹: number›)',
    'stencil(k‹: Index›)',
    'toNodes = ‹<S extends Shape>›(term‹: (at: ReturnType<typeof stencil>) => Floats<S>›)',
    'fromNodes = ‹<S extends Shape>›(term‹: (share: Vector, d: Vector) => Floats<S>›)',
  ],
  Grains: [
    `${BODY}, side: number, radius: number, mass: number, stiffness: number, damping: number, friction: number`,
    'hash = (offset‹: Operand<"scalar", Int32Array>›)',
    'contact(n‹: Vector›, overlap‹: Scalar›, v‹: Vector›)',
  ],
  'Anisotropic kernels': [
    'positions: Float32Array, h: number, side: number',
    'hash = (offset‹: Operand<"scalar", Int32Array>›)',
    'overNeighbours = ‹<S extends Shape>›(term‹: (w: Scalar, d: Vector) => Floats<S>›)',
    'mean = ‹<S extends Shape>›(term‹: (d: Vector) => Floats<S>›)',
  ],
  'Inverse kinematics': [
    'targets: Float32Array, turns: Float32Array[], limits: Float32Array',
    'limited(R‹: Matrix›, limit‹: Vector›)',
    'eulerAngles(R‹: Matrix›, limit‹: Vector›)',
    'held = (angles‹: Vector›)',
    'excess = (angles‹: Vector›)',
    'inParent = (p‹: Vector›, q‹: Quaternion›)',
    'inChild = (p‹: Vector›, q‹: Quaternion›)',
    'rotateLast([tip, goal, ...chain]‹: State›, k‹: Index›)‹: State›',
  ],
};

/** The program under a heading, with nothing changed but for its types. */
export function typed(title, code) {
  expect(Object.keys(PROGRAMS)).toContain(title);
  const [given, ...places] = PROGRAMS[title];
  for (const place of places) {
    const plain = place.replaceAll(/‹.*?›/g, '');
    expect(code).toContain(plain);
    code = code.replace(plain, place.replaceAll(/[‹›]/g, ''));
  }
  return `${code}${PRELUDE}\ndeclare const ${given};`;
}
