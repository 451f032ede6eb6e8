// One frame of registration and of the elastic body in plain f64, fast enough for the sizes that are raced.
import { Matrix as Table, solve } from 'ml-matrix';
import { IDENTITY, product, rotationOf, transposed, type Matrix } from '../families.js';
import { elementOf } from '../hard.js';
import type { Body, Clouds } from '../scenes.js';

type Point = number[];

const pointsIn = (values: ArrayLike<number>, size: number = 3): Point[] =>
  Array.from({ length: values.length / size }, (_, i) => elementOf(values, i, size));
const added = (p: Point, factor: number, q: Point): Point => p.map((x, k) => x + factor * q[k]);
const dot = (p: Point, q: Point): number => p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
const cross = (p: Point, q: Point): Point => [1, 2, 0].map((j) => p[j] * q[(j + 1) % 3] - p[(j + 1) % 3] * q[j]);
const squaredDistance = (p: Point, q: Point): number => (p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2 + (p[2] - q[2]) ** 2;

/** The three rows of the pose after one step from the identity, point to plane. */
export function exactPose({ source, target, normals, reach }: Clouds): number[] {
  const [P, Q, N] = [source, target, normals].map((values) => pointsIn(values));
  const pairs = P.flatMap((p) => {
    const k = Q.reduce((best, q, j) => (squaredDistance(p, q) < squaredDistance(p, Q[best]) ? j : best), 0);
    return squaredDistance(p, Q[k]) < reach ** 2 ? [{ p, n: N[k], gap: dot(added(Q[k], -1, p), N[k]) }] : [];
  });
  const centre = pairs.reduce((mean, { p }) => added(mean, 1 / pairs.length, p), [0, 0, 0]);
  const rows = pairs.map(({ p, n }) => [...cross(added(p, -1, centre), n), ...n]);
  const [omega, shift] = pointsIn(solve(new Table(rows), Table.columnVector(pairs.map(({ gap }) => gap))).to1DArray());
  const angle = Math.hypot(...omega);
  const [x, y, z] = omega.map((entry) => (entry / angle) * Math.sin(angle / 2));
  return pointsIn(rotationOf(x, y, z, Math.cos(angle / 2))).flatMap((row, k) => [
    ...row,
    centre[k] - dot(row, centre) + shift[k],
  ]);
}

function cofactorsOf(m: Matrix): { cofactors: Matrix; determinant: number } {
  const [a, b, c] = [m.slice(0, 3), m.slice(3, 6), m.slice(6)];
  const cofactors = cross(b, c).concat(cross(c, a), cross(a, b));
  return { cofactors, determinant: dot(a, cofactors) };
}

/** By Newton's iteration, which finds a rotation only while the matrix is not inverted. */
function rotationIn(m: Matrix): Matrix {
  const { cofactors, determinant } = cofactorsOf(m);
  if (!(determinant > 0)) throw new Error('A tetrahedron of the scene is inverted.');
  const next = m.map((x, k) => (x + cofactors[k] / determinant) / 2);
  // Its error is about the square of its last step.
  return next.every((x, k) => Math.abs(x - m[k]) < 2 ** -26) ? next : rotationIn(next);
}

/** The velocities after one frame. */
export function exactVelocities({ positions, velocities, tetrahedra, mu, lambda, dt, substeps }: Body): number[] {
  const [X, V] = [positions, velocities].map((values) => pointsIn(values));
  const edgesOf = ([first, ...others]: number[]): Matrix =>
    IDENTITY.map((_, k) => X[others[k % 3]][Math.floor(k / 3)] - X[first][Math.floor(k / 3)]);
  const masses = X.map(() => 0);
  const elements = pointsIn(tetrahedra, 4).map((corners) => {
    const { cofactors, determinant } = cofactorsOf(edgesOf(corners));
    const volume = Math.abs(determinant) / 6;
    for (const j of corners) masses[j] += volume / 4;
    return { corners, volume, restInverse: transposed(cofactors).map((x) => x / determinant) };
  });
  for (let step = 0; step < substeps; step++) {
    for (const { corners, volume, restInverse } of elements) {
      const F = product(edgesOf(corners), restInverse);
      const [R, { cofactors, determinant }] = [rotationIn(F), cofactorsOf(F)];
      const stress = F.map((x, k) => 2 * mu * (x - R[k]) + lambda * (determinant - 1) * cofactors[k]);
      const slopes = product(restInverse, transposed(stress));
      corners.slice(1).forEach((j, k) => {
        const slope = slopes.slice(3 * k, 3 * k + 3);
        V[j] = added(V[j], (-dt * volume) / masses[j], slope);
        V[corners[0]] = added(V[corners[0]], (dt * volume) / masses[corners[0]], slope);
      });
    }
    V.forEach((v, j) => {
      v[1] = Math.max(v[1] - 9.81 * dt, -X[j][1] / dt);
      X[j] = added(X[j], dt, v);
    });
  }
  return V.flat();
}
