// The table of compiled kernels, and the limits that they break.
import type { Table } from '../table.js';
import { CATALOGUE, type Limits } from './catalogue.js';
import type { Compiled } from './compile.js';
import { figuresOf, type Figures } from './figures.js';

const TITLES: Record<keyof Figures, string> = {
  instructions: 'Vector instructions',
  registers: 'Registers',
  spilled: 'Bytes spilled',
  loads: 'Loads',
  barriers: 'Barriers',
  roundTrips: 'Round trips',
  roundTripsPerIteration: 'Round trips per iteration',
};
const KEYS = Object.keys(TITLES) as (keyof Figures)[];

/** What a kernel is held to, unless its entry allows more. */
const USUAL: Limits = { spilled: 0, barriers: 0, roundTrips: 1, roundTripsPerIteration: 0 };

/** The shaders that a row is about. */
export function shadersOf(name: string, all: readonly Compiled[]): Compiled[] {
  const shaders = all.filter(({ code }) => CATALOGUE[name]?.only?.test(code) ?? true);
  if (!shaders.length) throw new Error(`'${name}' has no shader to check.`);
  return shaders;
}

/** A job of several shaders has the worst of each figure. A name that is not in the catalogue has no limits. */
export function judge(names: readonly string[], compiled: readonly Compiled[][]): { table: Table; broken: string[] } {
  const broken: string[] = [];
  const rows = names.map((name, k) => {
    const each = shadersOf(name, compiled[k]).map(({ report }) => figuresOf(report));
    const limits: Limits = name in CATALOGUE ? { ...USUAL, ...CATALOGUE[name].limits } : {};
    const cells = KEYS.map((key) => {
      const worst = Math.max(...each.map((figures) => figures[key]));
      if (worst > (limits[key] ?? Infinity)) {
        broken.push(`${name}: '${TITLES[key]}' is ${worst}, and the limit is ${limits[key]}.`);
      }
      return String(worst);
    });
    return [name, ...cells];
  });
  const columns = ['Kernel', ...Object.values(TITLES)];
  return { table: { id: 'compiled', title: 'Compiled for AMD RDNA 2, and not timed', columns, rows }, broken };
}
