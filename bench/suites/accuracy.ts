import { measureAccuracy } from '../accuracy.js';
import { measureDrift } from '../drift.js';
import { FAMILY_NAMES } from '../families.js';
import { METHOD_NAMES, withRig } from '../rig.js';
import { against, times, type Table } from '../table.js';

const figure = (value: number): string =>
  value === Infinity ? '∞' : value >= 1e5 ? value.toExponential(0).replace('+', '') : value.toFixed(value < 10 ? 1 : 0);

export function accuracySuite(device: GPUDevice): Promise<Table> {
  return withRig(device, async (rig) => {
    const rows: string[][] = [];
    for (const family of FAMILY_NAMES) {
      const found = await measureAccuracy(rig, family, 65_536, 1);
      rows.push([
        family,
        ...METHOD_NAMES.map((name) => `${figure(found[name].normwise)} / ${figure(found[name].entrywise)}`),
        `${(100 * found.kept).toFixed(0)}%`,
      ]);
    }
    return {
      id: 'accuracy',
      title: 'Worst error, normwise / entrywise',
      columns: ['Family', 'Guarded', 'Bare', 'Direct', 'Kept'],
      rows,
    };
  });
}

export function driftSuite(device: GPUDevice): Promise<Table> {
  return withRig(device, async (rig) => {
    const rows: string[][] = [];
    for (const seed of [1, 2, 3, 4, 5]) {
      const [loop, ...scans] = await measureDrift(
        METHOD_NAMES.map((name) => rig[name]),
        1e6,
        seed,
      );
      rows.push([
        `${seed}`,
        loop.toExponential(1),
        ...scans.map((error, k) => (k ? times(error / loop) : against(error / loop, '≤', 4))),
      ]);
    }
    const columns = ['Seed', 'f32 loop, worst error', 'Guarded ÷ loop', 'Bare ÷ loop', 'Direct ÷ loop'];
    return { id: 'drift', title: 'A scan of a million rotations', columns, rows };
  });
}
