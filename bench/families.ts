// Seeded pairs of matrices like those that physics and graphics code multiplies. Matrices are row-major.

export type Matrix = number[];
export type Random = () => number;

export function seeded(seed: number): Random {
  let state = seed >>> 0;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export const IDENTITY: Matrix = [1, 0, 0, 0, 1, 0, 0, 0, 1];
export const transposed = (m: Matrix): Matrix => m.map((_, k) => m[3 * (k % 3) + Math.floor(k / 3)]);

/** The product in f64. */
export const product = (a: Matrix, b: Matrix): Matrix =>
  a.map(
    (_, k) => a[k - (k % 3)] * b[k % 3] + a[k - (k % 3) + 1] * b[3 + (k % 3)] + a[k - (k % 3) + 2] * b[6 + (k % 3)],
  );

const signed = (random: Random): number => 2 * random() - 1;
const decades = (random: Random, most: number): number => 10 ** (2 * most * random() - most);
const uniform = (random: Random): Matrix => IDENTITY.map(() => signed(random));
const inertia = (random: Random): Matrix => IDENTITY.map((one) => one && decades(random, 3));

export function rotationOf(x: number, y: number, z: number, w: number): Matrix {
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
    [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
    [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
  ].flat();
}

export function unitQuaternion(random: Random): [number, number, number, number] {
  const [w, x, y, z] = [0, 1, 2, 3].map(() => signed(random));
  const length = Math.hypot(w, x, y, z);
  return [x / length, y / length, z / length, w / length];
}

const rotation = (random: Random): Matrix => rotationOf(...unitQuaternion(random));

function affine(random: Random, reach: number): Matrix {
  const angle = Math.PI * signed(random);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [cos, -sin, reach * signed(random), sin, cos, reach * signed(random), 0, 0, 1];
}

type Family = (random: Random) => Matrix[];
const both =
  (make: (random: Random) => Matrix): Family =>
  (random) => [make(random), make(random)];

export const FAMILIES = {
  uniform: both(uniform),
  rotation: both(rotation),
  'affine-screen': both((random) => affine(random, 2000)),
  'affine-screen-transposed': both((random) => transposed(affine(random, 2000))),
  'affine-map': both((random) => affine(random, 1e6)),
  homography: both((random) => affine(random, 2000).toSpliced(6, 2, 1e-4 * signed(random), 1e-4 * signed(random))),
  inertia: (random) => [rotation(random), inertia(random)],
  covariance: (random) => [product(rotation(random), inertia(random))].flatMap((m) => [m, transposed(m)]),
  'small-strain': both((random) => IDENTITY.map((one) => one + 1e-4 * signed(random))),
  'huge-times-tiny': (random) => [1e25, 1e-25].map((factor) => uniform(random).map((value) => value * factor)),
  'mixed-scales': both((random) => uniform(random).map((value) => value * decades(random, 2))),
} satisfies Record<string, Family>;

export type FamilyName = keyof typeof FAMILIES;
export const FAMILY_NAMES = Object.keys(FAMILIES) as FamilyName[];

export function sample(family: FamilyName, count: number, seed: number = 1): { a: Float32Array; b: Float32Array } {
  const random = seeded(seed);
  const [a, b] = [new Float32Array(9 * count), new Float32Array(9 * count)];
  for (let i = 0; i < count; i++) {
    const [left, right] = FAMILIES[family](random);
    a.set(left, 9 * i);
    b.set(right, 9 * i);
  }
  return { a, b };
}

/** Uniform in (−1, 1). */
export function randomFloats(length: number, seed: number): Float32Array {
  const random = seeded(seed);
  const values = new Float32Array(length);
  for (let k = 0; k < length; k++) values[k] = signed(random);
  return values;
}
