// A random walk among the circuits of one linear map. Where a value x is both a + b and c + d, the value
// a − c = d − b is a second way from any three of the four to the last. Where x is a + b and has a multiple,
// the same multiples of a and b carry that scaling across the sum. A step adds such values, and then removes
// all that it can of their neighbours. Since a relation can be read in any direction, this uses cancellation.
// A step that leaves the circuit dearer is mostly undone, and towards the end of a walk always.
import type { Random } from '../random.js';
import type { Pool } from './pool.js';

/** The chance of keeping a dearer step falls from 1 to 0 over this share of the walk. The rest only descends. */
const COOLING = 0.8;

/** Adds the values that two links of x suggest, and gives those that are new. */
function propose(pool: Pool, x: number, random: Random): number[] {
  const { values } = pool;
  const links = values.links[x];
  if (links.length < 4) return [];
  const i = random.below(links.length);
  const j = ((i & ~1) + 2 + random.below(links.length - 2)) % links.length;
  const [a, b, c, d] = [links[i], links[i ^ 1], links[j], links[j ^ 1]];
  if (c === d) return [];
  const added =
    a === b
      ? [c, d].map((y) => pool.add(values.sizes[a], y, 0, y, values.sizes[x]))
      : [pool.add(values.signIn(x, a, b), a, -values.signIn(x, c, d), c, 1)];
  return added.filter((y) => y >= 0);
}

/** In a random order, drops what it can of the values within two links of `added`, and gives them. */
function dropAround(pool: Pool, added: readonly number[], random: Random): number[] {
  const { links } = pool.values;
  const near: number[] = [];
  for (const x of added)
    for (const y of links[x])
      for (const z of links[y]) if (!pool.pinned[z] && !added.includes(z) && !near.includes(z)) near.push(z);
  const dropped: number[] = [];
  while (near.length) {
    const at = random.below(near.length);
    if (pool.drop(near[at])) dropped.push(near[at]);
    near[at] = near[near.length - 1];
    near.pop();
  }
  return dropped;
}

/** A scaling costs `weight` additions. */
export function rewire(pool: Pool, steps: number, weight: number, random: Random, timeIsUp: () => boolean): void {
  const { values, pinned } = pool;
  const { live } = values;
  const cost = (): number => live.length + (weight - 1) * values.multiples;
  for (let step = 0; step < steps && (step % 64 > 0 || !timeIsUp()); step++) {
    const x = live[random.below(live.length)];
    // One link makes it, so it makes nothing.
    if (values.links[x].length === 2 && !pinned[x]) pool.drop(x);
    const before = cost();
    const added = propose(pool, x, random);
    if (!added.length) continue;
    const dropped = dropAround(pool, added, random);
    const rise = cost() - before;
    if (rise <= 0 || random.fraction() < Math.max(1 - step / (COOLING * steps), 0) ** rise) continue;
    for (const y of dropped.toReversed()) pool.restore(y);
    for (const y of added.toReversed()) pool.drop(y);
  }
  for (const x of live.filter((slot) => !pinned[slot])) pool.drop(x);
}
