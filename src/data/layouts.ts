// Layouts. Each is a table of positions, not a code path.
import { oneOf } from '../check.js';

/** What one element of an expression is. */
export type Shape = 'matrix' | 'vector' | 'scalar' | 'quaternion' | 'transform';

/** The layouts that hold nine independent entries side by side. */
export type MatrixLayout = 'packed' | 'padded' | 'row-major' | 'mat4';
/** Those that `multiply` takes. */
export type ProductLayout = MatrixLayout | 'affine' | 'affine-rows';
/** The name of a layout, which says where the entries of one element lie. */
export type LayoutName = keyof typeof LAYOUTS;
export type ShapeOf<L extends LayoutName> = (typeof LAYOUTS)[L]['shape'];

export interface Layout {
  readonly name: LayoutName;
  readonly shape: Shape;
  /** Values per element, padding included. */
  readonly size: number;
  /** The position of each entry, row by row and then any translation; −1 for an entry that is always zero. */
  readonly positions: readonly number[];
  /** Positions count whole arrays, not neighbouring values. */
  readonly planar?: boolean;
  /** The values at `positions` are not the entries themselves, and a kernel converts them. */
  readonly coded?: boolean;
}

const COLUMNS_OF_3 = [0, 3, 6, 1, 4, 7, 2, 5, 8];
const COLUMNS_OF_4 = [0, 4, 8, 1, 5, 9, 2, 6, 10];

const LAYOUTS = {
  packed: { shape: 'matrix', size: 9, positions: COLUMNS_OF_3 },
  padded: { shape: 'matrix', size: 12, positions: COLUMNS_OF_4 },
  'row-major': { shape: 'matrix', size: 9, positions: [0, 1, 2, 3, 4, 5, 6, 7, 8] },
  mat4: { shape: 'matrix', size: 16, positions: COLUMNS_OF_4 },
  planar: { shape: 'matrix', size: 9, positions: COLUMNS_OF_3, planar: true },
  diagonal: { shape: 'matrix', size: 3, positions: [0, -1, -1, -1, 1, -1, -1, -1, 2] },
  symmetric: { shape: 'matrix', size: 6, positions: [0, 1, 2, 1, 3, 4, 2, 4, 5] },
  quaternion: { shape: 'matrix', size: 4, positions: [0, 1, 2, 3], coded: true },
  'quaternion-wxyz': { shape: 'matrix', size: 4, positions: [1, 2, 3, 0], coded: true },
  vec3: { shape: 'vector', size: 3, positions: [0, 1, 2] },
  'vec3-padded': { shape: 'vector', size: 4, positions: [0, 1, 2] },
  point: { shape: 'vector', size: 2, positions: [0, 1], coded: true },
  scalar: { shape: 'scalar', size: 1, positions: [0] },
  xyzw: { shape: 'quaternion', size: 4, positions: [0, 1, 2, 3] },
  wxyz: { shape: 'quaternion', size: 4, positions: [1, 2, 3, 0] },
  affine: {
    shape: 'transform',
    size: 16,
    positions: [0, 4, 8, 1, 5, 9, 2, 6, 10, 12, 13, 14, 3, 7, 11, 15],
    coded: true,
  },
  'affine-rows': { shape: 'transform', size: 12, positions: [0, 1, 2, 4, 5, 6, 8, 9, 10, 3, 7, 11] },
} as const;

export const MATRIX_LAYOUTS: readonly MatrixLayout[] = ['packed', 'padded', 'row-major', 'mat4'];

export const PRODUCT_LAYOUTS: readonly ProductLayout[] = [...MATRIX_LAYOUTS, 'affine', 'affine-rows'];

export function findLayout(name: unknown = 'packed', among?: readonly LayoutName[]): Layout {
  const known = oneOf('layout', name, among ?? (Object.keys(LAYOUTS) as LayoutName[]));
  return { name: known, ...LAYOUTS[known] };
}

/** Neighbouring positions. */
export type Run = readonly [first: number, length: number];

/** The positions that hold data, as runs in rising order. */
export function runsOf({ size, positions, planar }: Layout): Run[] {
  const runs: [number, number][] = [];
  for (let at = 0; at < size; at++) {
    if (!positions.includes(at)) continue;
    if (!planar && at && positions.includes(at - 1)) runs.at(-1)![1]++;
    else runs.push([at, 1]);
  }
  return runs;
}

export const hasPadding = (layout: Layout): boolean => new Set([-1, ...layout.positions]).size <= layout.size;

/** The layout of each shape where none is named. */
export const PLAIN_LAYOUTS: Readonly<Record<Shape, LayoutName>> = {
  matrix: 'packed',
  vector: 'vec3',
  scalar: 'scalar',
  quaternion: 'xyzw',
  transform: 'affine',
};

export const ENTRIES: Readonly<Record<Shape, number>> = {
  matrix: 9,
  vector: 3,
  scalar: 1,
  quaternion: 4,
  transform: 12,
};

/** Whether it holds any value of its shape, with nothing lost. */
export const isComplete = ({ shape, positions }: Layout): boolean =>
  new Set(positions.filter((at) => at >= 0)).size >= ENTRIES[shape];
