// The manual's step of DEM, written by hand. It bins by a counting sort, in which each cell takes its room from one
// counter. So neither the cells nor the grains in one have a set order, and its bits differ from run to run.
import type { Context } from 'rank23';
import { compileByHand, type Source } from '../handwritten.js';
import type { Grains } from '../scenes.js';
import { POINT } from '../suites/loops.js';
import type { Simulation } from './simulation.js';

const declarationsOf = ({ side, radius, mass, stiffness, damping, friction, dt }: Grains): string => `${POINT}
  const SIDE = ${side}i; const CELLS = ${side ** 3}i; const RADIUS = ${radius}f; const MASS = ${mass}f; const DT = ${dt}f;
  fn home_of(x: vec3f) -> i32 { return dot(vec3i(floor(x / (2 * RADIUS))), vec3i(1, SIDE, SIDE * SIDE)) % CELLS + 2 * CELLS; }
  fn contact(n: vec3f, overlap: f32, v: vec3f) -> vec3f {
    let approach = dot(n, v);
    let push = ${stiffness}f * overlap - ${damping}f * min(approach, 0);
    let slip = v - approach * n;
    let speed = length(slip);
    return push * n - select(0, min(${damping}f, ${friction}f * push / speed), speed > 0) * slip;
  }`;

const SOURCES = {
  count: {
    bindings: { xs: 'Point', counts: 'atomic<u32>', places: 'u32' },
    outputs: 2,
    body: 'places[i] = atomicAdd(&counts[home_of(point(xs[i])) % CELLS], 1u);',
  },
  reserve: {
    bindings: { taken: 'atomic<u32>', counts: 'u32', spans: 'vec2u' },
    outputs: 3,
    body: `let size = counts[i]; var first = 0u;
      if (size != 0u) { first = atomicAdd(&taken[0], size); }
      spans[i] = vec2u(first, first + size); counts[i] = 0u;`,
  },
  place: {
    bindings: { xs: 'Point', places: 'u32', spans: 'vec2u', taken: 'u32', order: 'u32' },
    outputs: 2,
    body: 'order[spans[home_of(point(xs[i])) % CELLS].x + places[i]] = i; if (i == 0u) { taken[0] = 0u; }',
  },
  collide: {
    bindings: { xs: 'Point', vs: 'Point', spans: 'vec2u', order: 'u32', forces: 'Point' },
    body: `let x = point(xs[i]); let v = point(vs[i]); let home = home_of(x);
      var force = vec3f();
      for (var c = -1; c < 2; c++) { for (var b = -1; b < 2; b++) { for (var a = -1; a < 2; a++) {
        let span = spans[(home + a + SIDE * (b + SIDE * c)) % CELLS];
        for (var k = span.x; k < span.y; k++) {
          let other = order[k];
          let apart = x - point(xs[other]);
          let gap = length(apart);
          if (gap > 0 && gap < 2 * RADIUS) { force += contact(apart / gap, 2 * RADIUS - gap, v - point(vs[other])); }
        }
      } } }
      if (x.y < RADIUS) { force += contact(vec3f(0, 1, 0), RADIUS - x.y, v); }
      forces[i] = stored(force);`,
  },
  move: {
    bindings: { forces: 'Point', vs: 'Point', xs: 'Point' },
    outputs: 2,
    body: `let v = point(vs[i]) + DT * (point(forces[i]) / MASS + vec3f(0, -9.81, 0));
      vs[i] = stored(v); xs[i] = stored(point(xs[i]) + DT * v);`,
  },
} satisfies Record<string, Source>;

export async function demByHand(ctx: Context, scene: Grains, size: number): Promise<Simulation> {
  const [X, V] = [scene.positions, scene.velocities].map((values) => ctx.upload(values, { layout: 'vec3' }));
  const [count, cells] = [X.count, scene.side ** 3];
  const [places, order, forces, counts, spans, taken] = [count, count, 3 * count, cells, 2 * cells, 1].map(
    (words) => ctx.allocate(words, { layout: 'scalar' }).buffer,
  );
  const steps: [Source, GPUBuffer[], number][] = [
    [SOURCES.count, [X.buffer, counts, places], count],
    [SOURCES.reserve, [taken, counts, spans], cells],
    [SOURCES.place, [X.buffer, places, spans, taken, order], count],
    [SOURCES.collide, [X.buffer, V.buffer, spans, order, forces], count],
    [SOURCES.move, [forces, V.buffer, X.buffer], count],
  ];
  const declarations = declarationsOf(scene);
  const frame = await Promise.all(
    steps.map(([source, ...rest]) => compileByHand(ctx.device, { ...source, declarations }, ...rest, size)),
  );
  return { V, frame };
}
