// How many 32-byte sectors a warp of 32 lanes touches to load one operand. It is counted, not timed.
import type { Table } from './table.js';

const LANES = Array.from({ length: 32 }, (_, lane) => lane);

/** One load instruction is the byte at which each active lane reads. No access here crosses a sector. */
type Load = number[];

const direct = (stride: number, offsets: number[]): Load[] =>
  offsets.map((offset) => LANES.map((lane) => lane * stride + offset));

const tiled = (stride: number): Load[] =>
  Array.from({ length: Math.ceil(stride / 16) }, (_, k) =>
    LANES.map((lane) => 16 * (32 * k + lane)).filter((at) => at < 32 * stride),
  );

const NINE = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const PATTERNS: [layout: string, access: string, loads: Load[]][] = [
  [
    'packed, row-major',
    'direct',
    direct(
      36,
      NINE.map((k) => 4 * k),
    ),
  ],
  ['packed, row-major', 'tiled', tiled(36)],
  ['padded', 'direct', direct(48, [0, 16, 32])],
  ['padded', 'tiled', tiled(48)],
  ['mat4', 'direct', direct(64, [0, 16, 32])],
  ['mat4', 'tiled', tiled(64)],
  [
    'planar',
    'direct',
    direct(
      4,
      NINE.map((k) => 4096 * k),
    ),
  ],
];

const sectorsOf = (load: Load): number => new Set(load.map((at) => at >> 5)).size;

export const SECTORS: Table = {
  id: 'sectors',
  title: 'Sectors that a warp touches',
  columns: ['Layout', 'Access', 'Loads', 'Sectors a load', 'Sectors in all', 'Distinct'],
  rows: PATTERNS.map(([layout, access, loads]) =>
    [
      layout,
      access,
      loads.length,
      sectorsOf(loads[0]),
      loads.reduce((total, load) => total + sectorsOf(load), 0),
      sectorsOf(loads.flat()),
    ].map(String),
  ),
};
