// Shortens the three sides of a scheme together. Each in turn takes the loose factors of the other two, and
// is rewired. The result is kept if the whole costs no more, and has no more additions than at the start.
// With scalings, much depends on which side holds the factors at first, so the first round tries each.
import { additionsOf, tidy, type Circuit } from '../circuit.js';
import { Random } from '../random.js';
import { Pool, type Scalings } from './pool.js';
import { rewire } from './rewire.js';
import { gatherFactors, placements, scalingsOf } from './scalings.js';

/** A scaling counts as two additions: where the two can be traded, the multiplication is the one to lose. */
const WEIGHT = 2;

/** After a walk that bought scalings with more additions than there were to spare, the next goes the other way. */
const LIGHT_WEIGHT = 1 / 2;

/** A walk has this many steps for each value, and a step's work is one look at every value. */
const STEPS_EACH = 100;

/** There is a round for every so many operations, as far as the work allows. */
const OPERATIONS_PER_ROUND = 12;
const WORK = 2e8;

/** One walk on a longer side would be ten times the whole work. It is left as it is. */
const MAX_OPERATIONS = Math.sqrt((10 * WORK) / STEPS_EACH);

const total = (sides: readonly Circuit[], count: (side: Circuit) => number): number =>
  sides.reduce((found, side) => found + count(side), 0);

const operationsOf = (side: Circuit): number => additionsOf(side) + scalingsOf(side);
const costOf = (sides: readonly Circuit[]): number => total(sides, additionsOf) + WEIGHT * total(sides, scalingsOf);

/** No fraction enters a scheme that has none, since it could then not run on integers. Nor does a first scaling. */
function allowedIn(sides: readonly Circuit[]): Scalings {
  const rows = sides.flatMap(({ fresh, outputs }) => [...fresh, ...outputs]);
  if (rows.some((row) => [...row.values()].some(([, bottom]) => bottom > 1n))) return 'any';
  return total(sides, scalingsOf) ? 'whole' : 'none';
}

/** For tidy sides with an output for each product. It gives `start` itself if it finds nothing cheaper. */
export function anneal(start: readonly Circuit[], timeIsUp: () => boolean): readonly Circuit[] {
  if (timeIsUp()) return start;
  const random = new Random(1);
  const scalings = allowedIn(start);
  const most = total(start, additionsOf);
  const weights = start.map(() => WEIGHT);
  const fits = (side: Circuit): boolean => operationsOf(side) <= MAX_OPERATIONS;

  const round = (sides: readonly Circuit[], gather: boolean): readonly Circuit[] =>
    start.reduce((current: readonly Circuit[], _, k) => {
      if (timeIsUp() || !fits(current[k])) return current;
      const moved = gather ? gatherFactors(current, k) : current;
      const pool = Pool.of(moved[k], scalings);
      if (!pool) return current;
      rewire(pool, STEPS_EACH * pool.values.live.length, weights[k], random, timeIsUp);
      const next = moved.with(k, tidy(pool.circuit()));
      const tooLong = total(next, additionsOf) > most;
      weights[k] = tooLong ? LIGHT_WEIGHT : WEIGHT;
      return tooLong || costOf(next) > costOf(current) ? current : next;
    }, sides);

  const starts = placements(start);
  const work = STEPS_EACH * total(start.filter(fits), (side) => operationsOf(side) ** 2);
  const rounds = Math.min(total(start, operationsOf) / OPERATIONS_PER_ROUND, WORK / work);
  let best = starts
    .slice(0, Math.max(rounds, 1))
    .map((sides) => round(sides, false))
    .reduce((found, next) => (costOf(next) < costOf(found) ? next : found));
  for (let done = starts.length; done < rounds && !timeIsUp(); done++) best = round(best, true);
  return costOf(best) < costOf(start) ? best : start;
}
