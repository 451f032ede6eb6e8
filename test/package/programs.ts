// The whole programs of the manual as TypeScript: what each takes as given, and the types of its own functions.
import { expect } from 'vitest';

const PRELUDE = `
import type { Batch, Context, Expression, Job } from 'rank23';
type Shape = Expression['shape'];
type Floats<S extends Shape> = Expression<S, Float32Array>;
type Scalar = Floats<'scalar'>;
type Vector = Floats<'vector'>;
type Matrix = Floats<'matrix'>;
type Quaternion = Floats<'quaternion'>;
type State = [Vector, Vector, ...Quaternion[]];
type Index = Expression<'scalar', Uint32Array>;
type Indices = Batch<'scalar', Uint32Array>;
declare const ctx: Context;
frame satisfies Job[];`;

const BODY =
  'positions: Float32Array, velocities: Float32Array, mu: number, lambda: number, dt: number, substeps: number';

/**
 * By heading: the given names, and then each place that needs types, which stand between ‹ and ›.
 * An `as` only follows a `map` over values of several types, to which TypeScript gives one.
 */
const PROGRAMS = {
  Registration: [
    'source: Float32Array, target: Float32Array, normals: Float32Array, reach: number',
    'squared = (d‹: Vector›)',
    'mean = ‹<S extends Shape>›(x‹: Floats<S>›)',
    '.map(mean)‹ as [Matrix, Matrix, Matrix, Vector, Vector]›',
    'moved = (R‹: Matrix›, t‹: Vector›)',
  ],
  'As-rigid-as-possible deformation': [
    'rest: Float32Array, posed: Float32Array, weights: Float32Array, starts: Uint32Array, neighbours: Uint32Array, pinned: Uint32Array',
    "{ layout: 'scalar' }))‹ as [Indices, Indices, Batch<'scalar'>, Indices]›",
    'weighed = ‹<S extends Shape = "scalar">›(term‹: (j: Index) => Floats<S> | number›)',
    'edge = (V‹: Vector›, j‹: Index›)',
    'sweep = (from‹: Vector›, to‹: Batch<"vector">›)',
  ],
  'An elastic body': [`${BODY}, tetrahedra: Uint32Array`],
  'An XPBD soft body': [
    `${BODY}, inverseMasses: Float32Array, colours: Uint32Array[]`,
    'edges = ([x0, ...others]‹: Vector[]›)',
    'solveColour(tetrahedra‹: Uint32Array›)',
    'gather(all, corner)))‹ as [Vector[], Scalar[], Vector[]]›',
    'project = (points‹: Vector[]›, [constraint, stiffness]‹: [(F: Matrix) => Scalar, number]›)',
    'constraints‹: [(F: Matrix) => Scalar, number][]› =',
  ],
  'Anisotropic kernels': [
    'positions: Float32Array, cellStarts: Uint32Array, cellEnds: Uint32Array, h: number, side: number',
    'overNeighbours = ‹<S extends Shape>›(term‹: (w: Scalar, d: Vector) => Floats<S>›)',
    'mean = ‹<S extends Shape>›(term‹: (d: Vector) => Floats<S>›)',
  ],
  'Inverse kinematics': [
    'targets: Float32Array, turns: Float32Array[], limits: Float32Array',
    'limited(R‹: Matrix›, limit‹: Vector›)',
    'about = (i‹: number›, j‹: number›, k‹: number›)',
    'inParent = (p‹: Vector›, q‹: Quaternion›)',
    'inChild = (p‹: Vector›, q‹: Quaternion›)',
    'turnLast([tip, goal, ...chain]‹: State›, k‹: Index›)‹: State›',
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
