// The page side of `npm run bench:peers`.
import { createContext } from 'rank23';
import { announce, type Results, type Table } from '../table.js';
import { raceFactors } from './factors.js';
import { raceLarge } from './large.js';
import { raceProducts } from './products.js';
import { raceSplats } from './splats.js';
import { raceSums } from './sums.js';

/** The batch sizes of the race of products, as powers of two. */
const POWERS = [10, 12, 14, 16, 18, 20, 22];

/** Runs the races named, or all of them. A number stands for the race of products at that power of two. */
export async function run(names: string[]): Promise<Results> {
  const powers = names.filter((name) => /^\d+$/.test(name) && Number(name) <= 22).map(Number);
  const races: Record<string, () => Promise<Table | Table[]>> = {
    products: () => raceProducts(powers.length ? powers : POWERS),
    factors: raceFactors,
    splats: raceSplats,
    sums: raceSums,
    large: raceLarge,
  };
  const unknown = names.find((name) => !(name in races) && !powers.includes(Number(name)));
  if (unknown)
    throw new Error(
      `There is no race '${unknown}'. Choose from: ${Object.keys(races).join(', ')}, or a power of two up to 22.`,
    );
  const tables: Table[] = [];
  for (const [name, race] of Object.entries(races)) {
    if (!names.length || names.includes(name) || (name === 'products' && powers.length))
      tables.push(...[await race()].flat().map(announce));
  }
  const ctx = await createContext();
  ctx.destroy();
  return { adapter: ctx.adapter, tables };
}
