// The whole programs of the manual, in plain f64 and by other methods where there is one.
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition, solve } from 'ml-matrix';
import { Euler, Matrix4, Quaternion, Vector3 } from 'three';
import { apply, determinantOf, IDENTITY, inverseOf, product, transposed } from './reference.js';
import { differences } from './stages.js';

export const pointsOf = (values, size = 3) =>
  Array.from({ length: values.length / size }, (_, i) => Array.from(values.slice(size * i, size * i + size)));
const plus = (p, q, by = 1) => p.map((x, k) => x + by * q[k]);
const minus = (p, q) => plus(p, q, -1);
const times = (by, p) => p.map((x) => by * x);
const inner = (p, q) => p.reduce((all, x, k) => all + x * q[k], 0);
const outer = (p, q) => p.flatMap((x) => times(x, q));
const cross = (p, q) => new Vector3(...p).cross(new Vector3(...q)).toArray();
const total = (all) => all.reduce((p, q) => plus(p, q));
const mean = (all) => times(1 / all.length, total(all));
const matrixOf = (m) => Matrix.from1DArray(Math.sqrt(m.length), Math.sqrt(m.length), m);
const rowsOf = (m4) => [0, 4, 8, 1, 5, 9, 2, 6, 10].map((k) => m4.elements[k]);

function nearestRotation(m) {
  const { U, V } = new SingularValueDecomposition(matrixOf(m));
  const [u, vt] = [U.to1DArray(), transposed(V.to1DArray())];
  return product(product(u, IDENTITY.with(8, determinantOf(u) * determinantOf(vt))), vt);
}

/** The source after one step. */
export function registered({ source, target, normals, reach }, toPlanes) {
  const [P, Q, N] = [source, target, normals].map((array) => pointsOf(array));
  const pairs = P.flatMap((p) => {
    const distances = Q.map((q) => Math.hypot(...minus(p, q)));
    const k = distances.indexOf(Math.min(...distances));
    return distances[k] < reach ? [{ p, q: Q[k], n: N[k] }] : [];
  });
  const [from, to] = [mean(pairs.map(({ p }) => p)), mean(pairs.map(({ q }) => q))];
  const moved = (R, t) => P.flatMap((p) => plus(apply(R, minus(p, from)), t));
  if (!toPlanes) return moved(nearestRotation(total(pairs.map(({ p, q }) => outer(minus(q, to), minus(p, from))))), to);
  const rows = pairs.map(({ p, n }) => [...cross(minus(p, from), n), ...n]);
  const step = solve(
    new Matrix(rows),
    Matrix.columnVector(pairs.map(({ p, q, n }) => inner(minus(q, p), n))),
  ).to1DArray();
  const omega = new Vector3(...step.slice(0, 3));
  return moved(
    rowsOf(new Matrix4().makeRotationAxis(omega.clone().normalize(), omega.length())),
    plus(from, step.slice(3)),
  );
}

export function deformed({ rest, posed, starts, neighbours, weights, pinned }, frames) {
  const P = pointsOf(rest);
  const lists = P.map((_, i) =>
    Array.from({ length: starts[i + 1] - starts[i] }, (__, n) => [neighbours[starts[i] + n], weights[starts[i] + n]]),
  );
  let X = pointsOf(posed);
  for (let frame = 0; frame < frames; frame++) {
    const R = lists.map((list, i) =>
      nearestRotation(total(list.map(([j, w]) => times(w, outer(minus(X[i], X[j]), minus(P[i], P[j])))))),
    );
    for (let sweep = 0; sweep < 4; sweep++) {
      X = X.map((x, i, old) => {
        const pulls = lists[i].map(([j, w]) => times(w, plus(old[j], apply(plus(R[i], R[j]), minus(P[i], P[j])), 0.5)));
        return pinned[i] ? x : times(1 / lists[i].reduce((all, [, w]) => all + w, 0), total(pulls));
      });
    }
  }
  return X.flat();
}

const edgesOf = ([x0, ...others]) => transposed(others.flatMap((x) => minus(x, x0)));
const GRAVITY = [0, -9.81, 0];

function restOf(positions, tetrahedra) {
  const X = pointsOf(positions);
  return pointsOf(tetrahedra, 4).map((corners) => {
    const edges = edgesOf(corners.map((j) => X[j]));
    return { corners, restInverse: inverseOf(edges), volume: Math.abs(determinantOf(edges)) / 6 };
  });
}

/** A function of the deformation, and its gradient in each corner. */
function slopesOf(f, { corners, restInverse }, X) {
  const of = (numbers) => f(product(edgesOf(pointsOf(numbers)), restInverse));
  const numbers = corners.flatMap((j) => X[j]);
  return [of(numbers), pointsOf(differences(of, numbers))];
}

export function elastic({ positions, velocities, tetrahedra, mu, lambda, dt }, steps) {
  const all = restOf(positions, tetrahedra);
  const [X, V] = [positions, velocities].map((array) => pointsOf(array));
  const masses = X.map((_, j) =>
    all.reduce((mass, { corners, volume }) => mass + (corners.includes(j) ? volume / 4 : 0), 0),
  );
  const density = (F) =>
    mu * Math.hypot(...minus(F, nearestRotation(F))) ** 2 + (lambda / 2) * (determinantOf(F) - 1) ** 2;
  for (let step = 0; step < steps; step++) {
    for (const element of all) {
      slopesOf(density, element, X)[1].forEach(
        (slope, k) =>
          (V[element.corners[k]] = plus(
            V[element.corners[k]],
            slope,
            (-dt * element.volume) / masses[element.corners[k]],
          )),
      );
    }
    X.forEach((x, j) => {
      X[j] = plus(x, plus(V[j], GRAVITY, dt), dt);
      X[j][1] = Math.max(X[j][1], 0);
      V[j] = times(1 / dt, minus(X[j], x));
    });
  }
  return [X.flat(), V.flat()];
}

export function softBody({ positions, velocities, inverseMasses, colours, mu, lambda, dt }, steps) {
  const all = colours.flatMap((colour) => restOf(positions, colour));
  let [X, V] = [positions, velocities].map((array) => pointsOf(array));
  const constraints = [
    [(F) => Math.hypot(...F), mu],
    [(F) => determinantOf(F) - 1 - mu / lambda, lambda],
  ];
  for (let step = 0; step < steps; step++) {
    const before = X;
    X = X.map((x, j) => plus(x, plus(V[j], GRAVITY, dt), dt));
    for (const element of all) {
      for (const [constraint, stiffness] of constraints) {
        const [C, slopes] = slopesOf(constraint, element, X);
        const resistance = element.corners.reduce(
          (sum, j, k) => sum + inverseMasses[j] * inner(slopes[k], slopes[k]),
          1 / (stiffness * element.volume * dt * dt),
        );
        element.corners.forEach((j, k) => (X[j] = plus(X[j], slopes[k], (-inverseMasses[j] * C) / resistance)));
      }
    }
    X = X.map((x) => x.with(1, Math.max(x[1], 0)));
    V = X.map((x, j) => times(1 / dt, minus(x, before[j])));
  }
  return [X.flat(), V.flat()];
}

/** For each particle h·G, from all pairs. */
const OFFSETS = Array.from({ length: 27 }, (_, k) => [k % 3, Math.floor(k / 3) % 3, Math.floor(k / 9)]);

/** The positions, the velocities and the deformation gradients, row by row, after some steps of MLS-MPM. */
export function materialPoints({ positions, velocities, side, h, mass, volume, mu, lambda, dt }, steps) {
  const V = pointsOf(velocities);
  const particles = pointsOf(positions).map((x, i) => ({ x, v: V[i], F: IDENTITY, C: times(0, IDENTITY) }));
  for (let step = 0; step < steps; step++) {
    const grid = new Map();
    const stencils = particles.map(({ x, v, F, C }) => {
      const J = determinantOf(F);
      const tau = plus(
        times(2 * mu, product(minus(F, nearestRotation(F)), transposed(F))),
        IDENTITY,
        lambda * J * (J - 1),
      );
      const affine = plus(times(mass, C), tau, (-4 * dt * volume) / h ** 2);
      const base = x.map((at) => Math.floor(at / h - 0.5));
      const splines = minus(times(1 / h, x), base).map((f) => [
        (1.5 - f) ** 2 / 2,
        0.75 - (f - 1) ** 2,
        (f - 0.5) ** 2 / 2,
      ]);
      return OFFSETS.map((offset) => {
        const place = plus(base, offset);
        const node = grid.get(`${place}`) ?? { place, mass: 0, momentum: [0, 0, 0] };
        const [w, d] = [offset.reduce((all, at, k) => all * splines[k][at], 1), minus(times(h, place), x)];
        node.mass += w * mass;
        node.momentum = plus(node.momentum, plus(times(mass, v), apply(affine, d)), w);
        grid.set(`${place}`, node);
        return { node, w, d };
      });
    });
    for (const node of grid.values()) {
      const free = plus(times(1 / (node.mass || 1), node.momentum), [0, -9.81, 0], dt);
      node.u = free.map((u, k) => ((node.place[k] <= 2 && u < 0) || (node.place[k] >= side - 3 && u > 0) ? 0 : u));
    }
    particles.forEach((p, i) => {
      p.v = total(stencils[i].map(({ node, w }) => times(w, node.u)));
      p.C = total(stencils[i].map(({ node, w, d }) => times((4 * w) / h ** 2, outer(node.u, d))));
      p.x = plus(p.x, p.v, dt);
      p.F = product(plus(IDENTITY, p.C, dt), p.F);
    });
  }
  return ['x', 'v', 'F'].map((name) => particles.flatMap((p) => p[name]));
}

/** The positions and the velocities of grains after some steps, with every pair tested. */
export function heap({ positions, velocities, radius, mass, stiffness, damping, friction, dt }, steps) {
  let [X, V] = [pointsOf(positions), pointsOf(velocities)];
  function contact(n, overlap, v) {
    const push = stiffness * overlap - damping * Math.min(inner(n, v), 0);
    const slip = plus(v, n, -inner(n, v));
    const speed = Math.hypot(...slip);
    return plus(times(push, n), slip, -Math.min(damping * speed, friction * push) / (speed || 1));
  }
  for (let step = 0; step < steps; step++) {
    V = X.map((x, i) => {
      const forces = X.flatMap((y, j) => {
        const distance = Math.hypot(...minus(x, y));
        if (!distance || distance >= 2 * radius) return [];
        return [contact(times(1 / distance, minus(x, y)), 2 * radius - distance, minus(V[i], V[j]))];
      });
      if (x[1] < radius) forces.push(contact([0, 1, 0], radius - x[1], V[i]));
      return plus(V[i], total([[0, -9.81 * mass, 0], ...forces]), dt / mass);
    });
    X = X.map((x, i) => plus(x, V[i], dt));
  }
  return [X.flat(), V.flat()];
}

export function kernelShapes({ positions, h }) {
  const X = pointsOf(positions);
  return X.map((x) => {
    const near = X.map((y) => [y, 1 - (Math.hypot(...minus(x, y)) / h) ** 3]).filter(([, w]) => w > 0);
    if (near.length <= 8) return IDENTITY;
    const weighed = (term) =>
      times(1 / near.reduce((all, [, w]) => all + w, 0), total(near.map(([y, w]) => times(w, term(y)))));
    const centre = weighed((y) => y);
    const found = new EigenvalueDecomposition(matrixOf(weighed((y) => outer(minus(y, centre), minus(y, centre)))), {
      assumeSymmetric: true,
    });
    const values = found.realEigenvalues.map((value, _, all) => Math.max(value, Math.max(...all) / 4));
    const size = Math.cbrt(values[0] * values[1] * values[2]);
    return total(
      values.map((value, k) =>
        times(size / value, outer(found.eigenvectorMatrix.getColumn(k), found.eigenvectorMatrix.getColumn(k))),
      ),
    );
  });
}

/** Where each joint of a chain is, and then its tip. */
export function jointsOf(turns) {
  const [at, frame] = [new Vector3(), new Quaternion()];
  return [
    at.clone(),
    ...turns.map((turn) => at.add(new Vector3(0, 1, 0).applyQuaternion(frame.multiply(turn))).clone()),
  ];
}

/** The turns after ten sweeps, in the world's frame as three.js's solver works. */
export function reached(target, limits) {
  const turns = [0, 1, 2, 3].map(() => new Quaternion());
  for (let sweep = 0; sweep < 10; sweep++) {
    pointsOf(limits)
      .toReversed()
      .forEach((limit, n) => {
        const k = 3 - n;
        const points = jointsOf(turns);
        const undo = turns
          .slice(0, k + 1)
          .reduce((all, turn) => all.multiply(turn), new Quaternion())
          .invert();
        const [from, to] = [points[4], new Vector3(...target)].map((p) =>
          p.clone().sub(points[k]).applyQuaternion(undo).normalize(),
        );
        const { x, y, z } = new Euler().setFromQuaternion(
          turns[k].multiply(new Quaternion().setFromUnitVectors(from, to)),
        );
        turns[k].setFromEuler(
          new Euler(...[x, y, z].map((angle, axis) => Math.min(Math.max(angle, -limit[axis]), limit[axis]))),
        );
      });
  }
  return turns;
}
