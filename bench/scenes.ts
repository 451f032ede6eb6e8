// Seeded data for the whole programs of the manual, under the names that they upload.
import { product, rotationOf, seeded, type Matrix } from './families.js';

type Point = number[];

const upTo = (count: number): number[] => Array.from({ length: count }, (_, k) => k);
const flat = (points: readonly Point[]): Float32Array<ArrayBuffer> => Float32Array.from(points.flat());
const turned = (R: Matrix, p: Point): Point =>
  product(
    R,
    p.flatMap((x) => [x, 0, 0]),
  ).filter((_, k) => k % 3 === 0);

export type Clouds = Record<'source' | 'target' | 'normals', Float32Array<ArrayBuffer>> & { reach: number };

/** A wavy sheet about `centre`, and a copy that is turned and moved a little. Every twentieth point of that is far off. */
export function clouds(count: number, centre: Point = [0, 0, 0]): Clouds {
  const random = seeded(1);
  const sheet = upTo(count).map(() => {
    const [x, y] = [2 * random() - 1, 2 * random() - 1];
    const normal = [-1.2 * Math.cos(3 * x), 0.6 * Math.sin(2 * y), 1];
    return {
      at: [x, y, 0.4 * Math.sin(3 * x) + 0.3 * Math.cos(2 * y)],
      normal: normal.map((n) => n / Math.hypot(...normal)),
    };
  });
  const R = rotationOf(0.01, -0.015, 0.02, Math.sqrt(1 - 0.000725));
  const placed = (p: Point): Point => p.map((x, k) => x + centre[k]);
  return {
    source: flat(sheet.map(({ at }, i) => placed(turned(R, at).map((x, k) => x + 0.01 * k + (i % 20 ? 0 : 5))))),
    target: flat(sheet.map(({ at }) => placed(at))),
    normals: flat(sheet.map(({ normal }) => normal)),
    reach: 0.5,
  };
}

export type Sphere = Record<'rest' | 'posed' | 'weights', Float32Array> &
  Record<'starts' | 'neighbours' | 'pinned', Uint32Array>;

/** A UV sphere, whose vertices have six neighbours, and whose poles have `around`. The poles are pinned, and one is pulled. */
export function sphere(around: number, rings: number): Sphere {
  const rest = upTo(around * rings).map((i) => {
    const [down, turn] = [(Math.PI * (Math.floor(i / around) + 1)) / (rings + 1), (2 * Math.PI * i) / around];
    return [Math.sin(down) * Math.cos(turn), Math.cos(down), Math.sin(down) * Math.sin(turn)];
  });
  const [north, south] = [rest.push([0, 1, 0]) - 1, rest.push([0, -1, 0]) - 1];
  const lists = rest.map(() => new Set<number>());
  const at = (ring: number, k: number): number =>
    ring < 0 ? north : ring === rings ? south : ring * around + (k % around);
  for (const ring of upTo(rings)) {
    for (const k of upTo(around)) {
      for (const other of [at(ring, k + 1), at(ring + 1, k), at(ring + 1, k + 1), at(ring - 1, k)]) {
        lists[at(ring, k)].add(other);
        lists[other].add(at(ring, k));
      }
    }
  }
  let end = 0;
  return {
    rest: flat(rest),
    posed: flat(rest.with(north, [0.5, 1.4, 0.2])),
    starts: Uint32Array.from([0, ...lists.map(({ size }) => (end += size))]),
    neighbours: Uint32Array.from(lists.flatMap((list) => [...list])),
    weights: Float32Array.from(lists.flatMap((list, i) => [...list].map((j) => 1 + ((i + j) % 3) / 2))),
    pinned: Uint32Array.from(rest, (_, i) => Number(i >= north)),
  };
}

export type Body = Record<'positions' | 'velocities' | 'inverseMasses', Float32Array<ArrayBuffer>> &
  Record<'mu' | 'lambda' | 'dt' | 'substeps', number> & {
    tetrahedra: Uint32Array<ArrayBuffer>;
    colours: Uint32Array[];
  };

/** A unit cube of six tetrahedra to each of `cells`³ cells, which is shaken and about to hit the floor. */
export function body(cells: number): Body {
  const [side, random] = [cells + 1, seeded(2)];
  const steps = [1, side, side * side];
  const places = upTo(side ** 3).map((i) => steps.map((step) => Math.floor(i / step) % side));
  const orders = [
    [0, 1, 2],
    [0, 2, 1],
    [1, 0, 2],
    [1, 2, 0],
    [2, 0, 1],
    [2, 1, 0],
  ];
  // Cells that are two apart share no vertex.
  const colours = upTo(48).map((): number[] => []);
  const tetrahedra = places.flatMap((place, i) =>
    place.includes(cells)
      ? []
      : orders.flatMap(([x, y], k) => {
          const corners = [i, i + steps[x], i + steps[x] + steps[y], i + 1 + side + side * side];
          colours[8 * k + place.reduce((all, at) => 2 * all + (at % 2), 0)].push(...corners);
          return corners;
        }),
  );
  return {
    positions: flat(places.map((place) => place.map((at) => (at + 0.1 * random()) / cells))),
    velocities: flat(places.map(() => [random() - 0.5, random() - 3, random() - 0.5])),
    inverseMasses: new Float32Array(side ** 3).fill(side ** 3),
    tetrahedra: Uint32Array.from(tetrahedra),
    colours: colours.filter(({ length }) => length).map((members) => Uint32Array.from(members)),
    mu: 40,
    lambda: 100,
    dt: 0.004 / cells,
    substeps: 4,
  };
}

export type Fluid = Record<'h' | 'side', number> & { positions: Float32Array };

/** A pool, a thin sheet above it and some spray. */
export function fluid(count: number, side: number): Fluid {
  const random = seeded(3);
  const heights = [
    (): number => 0.3 * random(),
    (): number => 0.6 + 0.01 * random(),
    (): number => 0.85 + 0.15 * random(),
  ];
  const points = upTo(count).map((i) => [random() - 0.5, heights[i % 50 ? i % 2 : 2](), random()]);
  return { positions: flat(points), h: 1 / side, side };
}

type Moving = Record<'positions' | 'velocities', Float32Array<ArrayBuffer>> &
  Record<'side' | 'mass' | 'dt' | 'substeps', number>;

/** `count` points of a cubic lattice from `corner` on, each moved by up to a fifth of the spacing. */
function lattice(count: number, spacing: number, corner: Point, random: () => number): Point[] {
  const across = Math.ceil(Math.cbrt(count));
  const placeOf = (i: number): Point => [i % across, Math.floor(i / across) % across, Math.floor(i / across ** 2)];
  return upTo(count).map((i) => placeOf(i).map((at, k) => corner[k] + spacing * (at + 0.4 * (random() - 0.5))));
}

export type Jelly = Moving & Record<'h' | 'volume' | 'mu' | 'lambda', number> & { resolution: number | undefined };

/** A block with eight particles to a cell, which spins and is thrown at the floor of a unit box. */
export function jelly(count: number, side: number): Jelly {
  const h = 1 / side;
  const points = lattice(count, h / 2, [3.3 * h, 3 * h, 3.6 * h], seeded(6));
  const volume = (h / 2) ** 3;
  return {
    positions: flat(points),
    velocities: flat(points.map(([x, y]) => [1 - 3 * y, 3 * x - 2, 0.5])),
    side,
    h,
    volume,
    mass: 2 * volume,
    resolution: 2 * volume * 2 ** -20,
    mu: 100,
    lambda: 200,
    dt: 0.02 * h,
    substeps: 4,
  };
}

export type Grains = Moving & Record<'radius' | 'stiffness' | 'damping' | 'friction', number>;

/** A shaken heap about the origin, whose grains touch each other and the floor. */
export function grains(count: number, side: number): Grains {
  const [radius, random] = [0.1, seeded(7)];
  const half = radius * Math.cbrt(count);
  const points = lattice(count, 2 * radius, [-half, radius, -half], random);
  return {
    positions: flat(points),
    velocities: flat(points.map((point) => point.map(() => 2 * random() - 1))),
    side,
    radius,
    mass: 0.02,
    stiffness: 800,
    damping: 0.2,
    friction: 0.3,
    dt: 0.001,
    substeps: 4,
  };
}

/** Targets for chains of four joints, some of them out of reach. */
export function chains(count: number): { targets: Float32Array; turns: Float32Array[]; limits: Float32Array } {
  const random = seeded(4);
  return {
    targets: flat(upTo(count).map(() => [3 * random() - 1.5, 2 + 2 * random(), 3 * random() - 1.5])),
    turns: upTo(4).map(() => flat(upTo(count).map(() => [0, 0, 0, 1]))),
    limits: flat([
      [0.6, 1, 0.6],
      [0.8, 0.5, 0.8],
      [1.2, 0, 0.3],
      [1, 0.2, 1],
    ]),
  };
}

export interface Pairs extends Record<'p' | 'q', Float32Array<ArrayBuffer>> {
  /** The worst error of a packed Σ p·qᵀ, in units of 2⁻²⁴ of the sum of its terms' sizes. */
  errorOf(found: ArrayLike<number>): number;
}

/** Points in the unit cube, so that no term cancels another. */
export function pairsOfPoints(count: number): Pairs {
  const random = seeded(5);
  const [p, q] = [0, 1].map(() => new Float32Array(3 * count).map(random));
  const exact = upTo(9).map((k) => {
    let total = 0;
    for (let at = 0; at < p.length; at += 3) total += p[at + (k % 3)] * q[at + Math.floor(k / 3)];
    return total;
  });
  return { p, q, errorOf: (found) => Math.max(...exact.map((value, k) => Math.abs(found[k] / value - 1))) * 2 ** 24 };
}
