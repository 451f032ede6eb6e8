// The jobs whose machine code is checked. Each is prepared as a user would, on a device that says it is AMD's.
import * as r from 'rank23';
import type { Batch, Context, ContextOptions } from 'rank23';
import { prepareMatmul } from 'rank23/large';
import type { Figures } from './figures.js';

export type Limits = Partial<Figures>;

export interface Entry {
  readonly options?: ContextOptions;
  prepare(ctx: Context): Promise<unknown>;
  /** Picks some of the job's shaders by their text. */
  readonly only?: RegExp;
  /** Where the kernel needs more than one memory round trip, no barrier and no load in a loop. */
  readonly limits?: Limits;
}

const COUNT = 4096;

const batches = (ctx: Context, length: number, options: object = {}): Batch<'matrix', Float32Array>[] =>
  Array.from({ length }, () => ctx.allocate(COUNT, options));

const indices = (ctx: Context): Batch<'scalar', Uint32Array> => ctx.allocate(COUNT, { layout: 'scalar', type: 'u32' });

const points = (ctx: Context): Batch<'vector', Float32Array> => ctx.allocate(COUNT, { layout: 'vec3' });

const product = (options?: object): Entry => ({
  prepare(ctx) {
    const [A, B, C] = batches(ctx, 3, options);
    return ctx.prepare(r.mul(A, B), C);
  },
});

/** One barrier follows the zeroing of the tile, one its filling, and one the results. */
const tiled = (entry: Entry, workgroupSize: number = 128): Entry => ({
  ...entry,
  options: { variant: { access: 'tiled', workgroupSize } },
  limits: { barriers: 3, ...entry.limits },
});

const SVD: Entry = {
  prepare(ctx) {
    const [A, U, V] = batches(ctx, 3);
    return ctx.prepare(r.svd(A), { U, S: ctx.allocate(COUNT, { layout: 'vec3' }), V });
  },
};

const FIVE_OPERANDS: Entry = {
  prepare(ctx) {
    const [A, B, C, D, E, out] = batches(ctx, 6);
    return ctx.prepare(r.add(r.mul(A, B), C, D, E), out);
  },
};

/** A field of a struct in place, beside a dense operand, a scalar, and one matrix for the whole batch. */
const UPDATE: Entry = {
  prepare(ctx) {
    const { buffer } = ctx.allocate(5 * COUNT, { layout: 'xyzw' });
    const F = ctx.wrap(buffer, { layout: 'padded', offset: 32, stride: 80 });
    const [C, dt] = [ctx.allocate(COUNT), ctx.allocate(COUNT, { layout: 'scalar' })];
    return ctx.prepare(r.mul(r.add(ctx.allocate(1), r.mul(dt, C)), F), F);
  },
};

const HALVES_AND_FLOATS: Entry = {
  prepare(ctx) {
    const [[A], [B, C]] = [batches(ctx, 1, { type: r.half }), batches(ctx, 2)];
    return ctx.prepare(r.mul(A, B), C);
  },
};

const HALVES_IN_STRUCTS: Entry = {
  prepare(ctx) {
    const [A, B, C] = batches(ctx, 3).map(({ buffer }) => ctx.wrap(buffer, { type: r.half, stride: 36 }));
    return ctx.prepare(r.mul(A, B), C);
  },
};

const tree = (size: number, parentOf: (node: number) => number): Entry => ({
  prepare(ctx) {
    const [local, world] = batches(ctx, 2);
    const parents = Array.from({ length: size }, (_, node) => (node ? parentOf(node) : -1));
    return ctx.prepare(r.hierarchy(local, parents), world);
  },
});

/** It has two panels along the inner index, so that the second adds to the result. */
const large = (only: RegExp, limits?: Limits): Entry => ({
  only,
  limits,
  prepare(ctx) {
    const [n, inner] = [192, 9000];
    const [a, b, c] = [n * inner, n * inner, n * n].map((count) => ctx.allocate(count, { layout: 'scalar' }));
    return prepareMatmul(ctx, a, b, c, { m: n, k: inner, n, levels: 1 });
  },
});

export const CATALOGUE: Readonly<Record<string, Entry>> = {
  Product: product(),
  'Product, tiled': tiled(product()),
  'Product, tiled in 256s': tiled(product(), 256),
  'Padded product, tiled': tiled(product({ layout: 'padded' })),
  'mat4 product, tiled': tiled(product({ layout: 'mat4' })),
  'Complex product, tiled': tiled(product({ type: r.complex })),
  'Five operands, tiled': tiled(FIVE_OPERANDS),
  'Update in place': UPDATE,
  'Update in place, tiled': tiled(UPDATE),
  SVD,
  'SVD, tiled': tiled(SVD),
  Halves: product({ type: r.half }),
  'Halves, tiled': tiled(product({ type: r.half })),
  'Halves with f32': HALVES_AND_FLOATS,
  'Halves in structs': HALVES_IN_STRUCTS,
  'Four gathers': {
    prepare(ctx) {
      const [joints, out] = batches(ctx, 2);
      return ctx.prepare(r.add(...[0, 1, 2, 3].map(() => r.gather(joints, indices(ctx)))), out);
    },
    // The indices, and then what they point to.
    limits: { roundTrips: 2 },
  },
  '64 gathers': {
    prepare(ctx) {
      const [X, first] = [points(ctx), indices(ctx)];
      const terms = Array.from({ length: 64 }, (_, k) => r.gather(X, r.add(first, r.mul(k, first))));
      return ctx.prepare(r.add(...terms), points(ctx));
    },
    // The first index, and then four groups.
    limits: { roundTrips: 5 },
  },
  'Sum of outer products': {
    prepare: (ctx) => ctx.prepare(r.sum(r.outer(points(ctx), points(ctx))), ctx.allocate(1)),
    // One loop takes four terms in an iteration, and another takes the rest. The last step reads the total back.
    limits: { roundTrips: 3, roundTripsPerIteration: 1 },
  },
  // Each lane asks for its four terms, and waits once.
  'Sums of segments of 64': {
    prepare: (ctx) => ctx.prepare(r.sum(points(ctx), { length: 64 }), ctx.allocate(COUNT / 64, { layout: 'vec3' })),
  },
  'Loop over neighbours': {
    prepare(ctx) {
      const [X, neighbours] = [points(ctx), indices(ctx)];
      const pull = r.sum([indices(ctx), indices(ctx)], (k) => r.sub(r.gather(X, r.gather(neighbours, k)), X));
      return ctx.prepare(pull, points(ctx));
    },
    // The bounds, and in each iteration an index and then its point.
    limits: { roundTrips: 3, roundTripsPerIteration: 2 },
  },
  'Loop for the nearest point': {
    prepare(ctx) {
      const [P, Q] = [points(ctx), points(ctx)];
      return ctx.prepare(r.argmin(COUNT, (k) => r.length(r.sub(r.gather(Q, k), P))).index, indices(ctx));
    },
  },
  'Sum by index': {
    prepare: (ctx) => ctx.prepare(r.sum(points(ctx), { by: indices(ctx), count: COUNT }), points(ctx)),
    // To sort a term: the term, its target, the bounds of that list, and then the other terms in it.
    limits: { roundTrips: 4, roundTripsPerIteration: 4 },
  },
  'Gradient of a gather in a loop': {
    prepare(ctx) {
      const [X, neighbours] = [points(ctx), indices(ctx)];
      const energy = r.sum([indices(ctx), indices(ctx)], (k) => r.dot(r.gather(X, r.gather(neighbours, k)), X));
      return ctx.prepare(r.gradient(r.sum(energy), X), points(ctx));
    },
    // The bounds, and in each iteration an index, and the scales and carries of three numbers.
    limits: { roundTrips: 9, roundTripsPerIteration: 8 },
  },
  Scatter: {
    prepare: (ctx) => ctx.prepare(points(ctx), r.scatter(points(ctx), indices(ctx))),
    // The index, and then the claim on its target.
    limits: { roundTrips: 2 },
  },
  'Scatter, unique': {
    prepare: (ctx) => ctx.prepare(points(ctx), r.scatter(points(ctx), indices(ctx), { unique: true })),
    // The index, and then the value of an element whose index is in range.
    limits: { roundTrips: 2 },
  },
  Scan: {
    prepare: (ctx) => ctx.prepare(r.scan(ctx.allocate(COUNT)), ctx.allocate(COUNT)),
    // The factors, and then the product of the blocks before.
    limits: { roundTrips: 2 },
  },
  Total: {
    prepare: (ctx) => ctx.prepare(r.total(ctx.allocate(COUNT)), ctx.allocate(1)),
  },
  // The bounds of a chain, its first node and that one's matrix, and then a matrix in each iteration.
  'Hierarchy, shallow': {
    ...tree(64, (node) => (node - 1) >> 1),
    limits: { roundTrips: 4, roundTripsPerIteration: 1 },
  },
  // Two nodes, and then their matrices.
  'Hierarchy, deep': { ...tree(256, (node) => node - 1), limits: { roundTrips: 2 } },
  // These walk along rows and columns, with up to 20 loads in an iteration.
  'Large: balance, scales and guard': large(/mean exponents|balance between|A survey|The scale of|The guard/, {
    roundTripsPerIteration: 1,
  }),
  'Large: sums of operands': large(/> sums:/),
  // An iteration is eight steps of the inner index. The workgroup is one wave, which needs no barrier.
  'Large: blocks, shared': large(/direct product of blocks/, { roundTripsPerIteration: 1 }),
  'Large: blocks, in registers': {
    ...large(/direct product of blocks/, { roundTripsPerIteration: 1 }),
    options: { variant: { access: 'direct', workgroupSize: 128 } },
  },
  // The 23 products, then the scales, and in a later panel the result so far: the compiler keeps to 128 registers.
  'Large: sums of products': large(/> result:/, { roundTrips: 3 }),
};
