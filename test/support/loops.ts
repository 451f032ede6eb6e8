// Random nested loops, each beside the tests' own account of it in plain JavaScript. A tree gives a scalar.
import * as r from 'rank23';
import { product } from './reference.js';

export const LOOP_INPUTS = { x: 'scalar', y: 'scalar', A: 'matrix', low: 'scalar', high: 'scalar', signed: 'scalar' };
export const LOOP_TYPES = { low: 'u32', high: 'u32', signed: 'i32' };

export const drawElement = (random) => ({
  x: Math.fround(2 * random() - 1),
  y: Math.fround(2 * random() - 1),
  A: Array.from({ length: 9 }, () => Math.fround(random() - 0.5)),
  low: Math.floor(3 * random()),
  high: Math.floor(6 * random()),
  signed: Math.floor(7 * random()) - 2,
});

const EXPORTS = { ...r };

const turnsOf = ([from, to]) => Array.from({ length: Math.max(0, to - from) }, (_, k) => from + k);
const both = (build, evaluate = build) => ({ build, evaluate });
const within = (scope, k, values = []) => ({ ...scope, ks: [...scope.ks, k], values: [...scope.values, ...values] });

/** `table` is gathered from, if there is one. With `smooth`, there is no fold, and with `twice` only sums. */
export function randomLoops(random, { table, smooth, twice } = {}) {
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const number = () => Math.round(64 * random() + 8) / 32;

  function range(counters) {
    const n = Math.floor(random() * counters);
    const count = pick([0, 1, 3, 4]);
    return pick([
      both(
        () => count,
        () => [0, count],
      ),
      both(
        ({ high }) => high,
        ({ high }) => [0, high],
      ),
      both(({ low, high }) => [low, high]),
      both(({ signed }) => [1, signed]),
      both(
        ({ low }) => [low, r.add(low, 2)],
        ({ low }) => [low, low + 2],
      ),
      ...(counters ? [both(({ ks, high }) => [ks[n], high]), both(({ ks }) => [0, ks[n]])] : []),
    ]);
  }

  function leaf(counters, states) {
    const [n, m, c] = [Math.floor(random() * counters), Math.floor(random() * states), number()];
    const ofCounter = [
      both(
        ({ ks, x }) => r.sin(r.add(x, r.mul(c, r.f32(ks[n])))),
        ({ ks, x }) => Math.sin(x + c * ks[n]),
      ),
      both(
        ({ ks, y }) => r.mul(y, r.cos(r.mul(c, r.f32(ks[n])))),
        ({ ks, y }) => y * Math.cos(c * ks[n]),
      ),
      ...(table
        ? [
            both(
              ({ ks, T }) => r.gather(T, ks[n]),
              ({ ks }) => table[ks[n]],
            ),
          ]
        : []),
    ];
    return pick([
      both(({ x }) => x),
      both(({ y }) => y),
      ...(counters ? [...ofCounter, ...ofCounter] : []),
      ...(states ? Array(3).fill(both(({ values }) => values[m])) : []),
    ]);
  }

  function loop(depth, counters, states) {
    const bounds = range(counters);
    const kind = pick(
      twice
        ? ['sum']
        : ['sum', 'sum', 'minimum', 'maximum', 'argmin', 'argmax', ...(smooth ? [] : ['fold', 'fold', 'power'])],
    );
    const inner = (more = 0) => grow(depth - 1, counters + 1, states + more);
    const body = inner(kind === 'fold' ? 2 : 0);
    const terms = (s) => turnsOf(bounds.evaluate(s)).map((k) => body.evaluate(within(s, k)));
    const over = (reducer, s) => EXPORTS[reducer](bounds.build(s), (k) => body.build(within(s, k)));
    if (kind === 'sum')
      return both(
        (s) => over(kind, s),
        (s) => terms(s).reduce((p, q) => p + q, 0),
      );
    if (kind === 'fold') {
      const first = leaf(counters, states);
      return both(
        (s) => {
          const { p, q } = r.fold(bounds.build(s), { p: first.build(s), q: 0.5 }, (carried, k) => ({
            p: carried.q,
            q: r.sin(body.build(within(s, k, [carried.p, carried.q]))),
          }));
          return r.sub(p, r.mul(0.25, q));
        },
        (s) => {
          const [p, q] = turnsOf(bounds.evaluate(s)).reduce(
            (carried, k) => [carried[1], Math.sin(body.evaluate(within(s, k, carried)))],
            [first.evaluate(s), 0.5],
          );
          return p - q / 4;
        },
      );
    }
    if (kind === 'power') {
      return both(
        (s) =>
          r.entry(
            r.fold(bounds.build(s), r.identity, (P, k) => r.mul(r.sin(body.build(within(s, k))), P, s.A)),
            0,
            1,
          ),
        (s) =>
          terms(s).reduce(
            (P, term) => product(P, s.A).map((entry) => entry * Math.sin(term)),
            [1, 0, 0, 0, 1, 0, 0, 0, 1],
          )[1],
      );
    }
    // An empty range has an infinite extreme, which the clamp brings back.
    const best = (s) => (kind.includes('min') ? Math.min : Math.max)(...terms(s));
    const clamped = (s) => Math.min(Math.max(best(s), -9), 9);
    if (!kind.startsWith('arg')) return both((s) => r.clamp(over(kind, s), -9, 9), clamped);
    return both(
      (s) => (({ index, value }) => r.add(r.clamp(value, -9, 9), r.f32(r.min(index, 7))))(over(kind, s)),
      (s) => clamped(s) + (terms(s).length ? turnsOf(bounds.evaluate(s))[terms(s).indexOf(best(s))] : 7),
    );
  }

  function grow(depth, counters, states) {
    const part = () => (depth && random() < 0.5 ? loop(depth, counters, states) : leaf(counters, states));
    const [p, q, c] = [part(), part(), number()];
    // The counter's own term keeps values apart, so that rounding cannot change which is the least.
    const ofCounter = counters
      ? both(
          ({ ks }) => r.f32(ks.at(-1)),
          ({ ks }) => ks.at(-1),
        )
      : both(() => 0);
    return both(
      (s) => r.add(r.mul(r.sin(p.build(s)), r.cos(q.build(s))), r.mul(0.3, r.cos(r.mul(c, ofCounter.build(s))))),
      (s) => Math.sin(p.evaluate(s)) * Math.cos(q.evaluate(s)) + 0.3 * Math.cos(c * ofCounter.evaluate(s)),
    );
  }

  const [tree, other] = [loop(3, 0, 0), loop(1, 0, 0)];
  const top = (inputs) => ({ ...inputs, ks: [], values: [] });
  return both(
    (inputs) =>
      r.add(
        tree.build(top(inputs)),
        other.build(top(inputs)),
        r.mul(inputs.x, inputs.y, table ? r.gather(inputs.T, 0) : 1),
      ),
    (inputs) => tree.evaluate(top(inputs)) + other.evaluate(top(inputs)) + inputs.x * inputs.y * (table?.[0] ?? 1),
  );
}
