import {
  add,
  clamp,
  cross,
  div,
  entry,
  length,
  less,
  max,
  min,
  mix,
  mul,
  select,
  sub,
  vector,
} from 'rank23';
import type { Scalar, Vector, World } from './state.js';

// What acts on a node of the grid.

// In cells a step, so that nothing can jump a cell.
const TOP_SPEED = 0.4;
const FLOOR_FRICTION = 0.5;

// The share of a difference in velocity that
// each takes away in a second.
const SPOON_GRIP = 70;
const WHIRL_GRIP = 7;

function smoothstep(
  low: number,
  high: number,
  x: Scalar,
): Scalar {
  const t = clamp(div(sub(x, low), high - low), 0, 1);
  return mul(t, t, sub(3, mul(2, t)));
}

function stirred(
  world: World,
  node: Vector,
  v: Vector,
): Vector {
  const { spoon, whirl, dt, perSpeed, near, far } = world;
  const place = div(sub(node, near), world.resolution);
  const away = length(
    cross(sub(place, spoon.origin), spoon.direction),
  );
  const touch = sub(
    1,
    smoothstep(0.6, 1, div(away, spoon.radius)),
  );
  const grip = mul(touch, min(1, mul(SPOON_GRIP, dt)));
  const dragged = mix(
    v,
    mul(perSpeed, spoon.velocity),
    select(0, grip, less(away, spoon.radius)),
  );

  const arm = div(
    sub(node, mix(near, far, 0.5)),
    world.resolution,
  );
  const [x, y, z] = [
    entry(arm, 0),
    entry(arm, 1),
    entry(arm, 2),
  ];
  const wind = vector(
    sub(mul(4, z), mul(2.5, x)),
    sub(0.7, mul(3, y)),
    sub(mul(-4, x), mul(2.5, z)),
  );
  return mix(
    dragged,
    mul(perSpeed, wind),
    mul(whirl, WHIRL_GRIP, dt),
  );
}

// Material may leave a wall and slide along it.
// Only the floor has friction.
function walled(
  { near, far }: World,
  node: Vector,
  v: Vector,
): Vector {
  const isInside = less(near, node);
  const sliding = length(vector(entry(v, 0), 0, entry(v, 2)));
  const pressing = select(
    min(entry(v, 1), 0),
    0,
    entry(isInside, 1),
  );
  const lost = div(
    mul(FLOOR_FRICTION, pressing),
    max(sliding, 1e-9),
  );
  const slowed = mul(max(add(1, lost), 0), v);
  const kept = select(max(slowed, 0), slowed, isInside);
  return select(min(kept, 0), kept, less(node, far));
}

export function nodeVelocity(
  world: World,
  node: Vector,
  mass: Scalar,
  momentum: Vector,
): Vector {
  const fall = mul(world.gravity, world.dt, world.perSpeed);
  const free = sub(div(momentum, mass), vector(0, fall, 0));
  // Stirring lets go of what is crowded.
  const crowding = smoothstep(
    1.3,
    2.5,
    div(mass, world.density),
  );
  const v = walled(
    world,
    node,
    mix(stirred(world, node, free), free, crowding),
  );
  return mul(div(TOP_SPEED, max(length(v), TOP_SPEED)), v);
}
