// The batched 3×3 product beside other libraries', at each size.
import { multiplyCpu } from 'rank23';
import { randomFloats } from '../families.js';
import { race, ratio, type Entrant, type Timing } from '../measure.js';
import { keepBest } from '../product.js';
import { against, milliseconds, type Table } from '../table.js';
import { cpu } from './cpu.js';
import { jax } from './jax.js';
import { onnx } from './onnx.js';
import { ours } from './ours.js';
import type { Peer } from './peer.js';
import { CAP, tfjs } from './tfjs.js';

const ON_GPU = ['rank23', 'jax-js', 'onnxruntime-web', 'TF.js'];
const COLUMNS = { arrays: [...ON_GPU, 'multiplyCpu', 'gl-matrix', 'wgpu-matrix'], resident: ON_GPU };

/** The rival, us, and how many times slower the rival should be at 2²⁰ pairs. */
const TARGETS = [
  ['jax-js arrays', 'rank23 arrays', 2.3],
  ['onnxruntime-web arrays', 'rank23 arrays', 7],
  ['TF.js arrays', 'rank23 arrays', 100],
  ['jax-js resident', 'rank23 resident', 1.7],
  ['gl-matrix arrays', 'multiplyCpu arrays', 1],
] as const;

/** A peer that throws or is wrong sits this size out. We may not. */
async function qualifies(entrant: Entrant): Promise<boolean> {
  try {
    await entrant.run(1);
    await entrant.check?.();
    return true;
  } catch (error) {
    if (/^(rank23|multiplyCpu)/.test(entrant.name)) throw error;
    console.info(`  ${entrant.name} sits out: ${String(error).slice(0, 160)}`);
    return false;
  }
}

async function raceSize(peers: readonly Peer[], power: number): Promise<Timing[]> {
  const count = 2 ** power;
  const [a, b] = [1, 2].map((seed) => randomFloats(9 * count, seed) as Float32Array<ArrayBuffer>);
  const pairs = { count, a, b, expected: multiplyCpu(a, b, { layout: 'row-major' }) };
  const entries = [];
  const entrants: Entrant[] = [];
  for (const peer of peers) {
    const entry = await peer.enter(pairs);
    entries.push(entry);
    for (const entrant of entry.entrants) if (await qualifies(entrant)) entrants.push({ ...entrant, check: undefined });
  }
  let quarter = 0;
  const onProgress = (fraction: number): void => {
    if (Math.floor(4 * fraction) > quarter) console.info(`2^${power} pairs: ${25 * ++quarter}%`);
  };
  const timings = await race(entrants, {
    rounds: power === 20 ? 21 : power > 20 ? 3 : 5,
    warmUps: power > 20 ? 1 : 4,
    onProgress,
  });
  for (const entry of entries) entry.dispose?.();
  return timings;
}

export async function raceProducts(powers: number[]): Promise<Table[]> {
  const peers = [await ours(), await jax(), await onnx(), await tfjs(), cpu];
  const timings: Record<string, Timing[]> = {};
  for (const power of powers) timings[power] = await raceSize(peers, power);

  const tables = Object.entries(COLUMNS).map(([mode, names]): Table => {
    const rows = powers.map((power) => {
      const best = keepBest(timings[power]);
      const cell = (name: string): string => {
        const timing = best[`${name} ${mode}`];
        return timing ? `${name === 'TF.js' && 2 ** power > CAP ? '≈' : ''}${milliseconds(timing.ms)}` : 'n/a';
      };
      return [`2^${power}`, ...names.map(cell)];
    });
    const title = mode === 'arrays' ? 'Arrays in and out, ms' : 'Resident, ms';
    return { id: `peers-${mode}`, title, columns: ['Pairs', ...names], rows, ...(mode === 'arrays' && { timings }) };
  });
  if (timings[20]) {
    const best = keepBest(timings[20]);
    const rows = TARGETS.map(([rival, entrant, target]) => [
      rival,
      entrant,
      best[rival] ? against(ratio(best[rival], best[entrant]), '≥', target) : 'n/a',
    ]);
    tables.push({ id: 'peers-targets', title: 'At 2^20 pairs', columns: ['Rival', 'Ours', 'Their time ÷ ours'], rows });
  }
  return tables;
}
