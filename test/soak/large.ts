// Large products of random shapes, data and scales, under the guard.
import { createContext } from 'rank23';
import { matmul } from 'rank23/large';
import { readScheme } from 'rank23/schemes';
import { seeded } from '../../bench/families.js';
import { STRASSEN } from '../../bench/large.js';
import { drawProduct, entrywiseError, EVEN, normal, UNEVEN } from '../support/large.js';

/** Kinds of data that go from even to uneven as `t` goes from 0 to 1. */
const GRADED = {
  zeros: (t) => (random) => (random() < 0.7 * t ? 0 : normal(random)),
  'wide tails': (t) => (random) => normal(random) * Math.exp(2.5 * t * normal(random)),
  outliers: (t) => (random) => normal(random) * (random() < 0.003 ? 10 ** (3 * t) : 1),
  halves: (t) => (random, line, at) => normal(random) * (at < 0.5 === line < 0.5 ? 1 : 2 ** (-8 * t)),
  'signs in halves': (t) => (random, line, at) =>
    Math.sign(random() - 0.5) * (at < 0.5 === line < 0.5 ? 1 : 2 ** (-8 * t)),
  band: (t) => (random, line, at) => random() * 2 ** (-14 * t * Math.abs(line - at)),
};

/** For each way, how often the scheme was kept, and the worst errors of it and of the direct product. */
export async function sweep(draws) {
  const ctx = await createContext();
  const ways = {
    'one level': { levels: 1 },
    'two levels': { levels: 2 },
    Strassen: { levels: 2, scheme: readScheme(STRASSEN) },
  };
  const random = seeded(1);
  const pick = (from) => Object.entries(from)[Math.floor(random() * Object.keys(from).length)];
  const found = {};
  for (const [way, options] of Object.entries(ways)) {
    const record = (found[way] = { kept: 0, error: 0, direct: 0 });
    for (let seed = 1; seed <= draws; seed++) {
      const [m, k, n] = [60, 900, 60].map((most) => Math.ceil(most * random() ** (seed % 8 ? 0.5 : 8)));
      const [name, kind] = pick(seed % 4 ? GRADED : { ...EVEN, ...UNEVEN });
      const family = Array.isArray(kind) ? kind : [kind(random()), kind(random())];
      const [rows, columns, units, terms] = [10, 10, 15, 1.5].map((most) => (random() < 0.6 ? most * random() : 0));
      const [a, b] = drawProduct({ m, k, n }, family, { rows, columns, units, terms: seed % 3 ? 0 : terms }, seed);
      const [c, plain] = [
        await matmul(ctx, a, b, { m, k, n, ...options }),
        await matmul(ctx, a, b, { m, k, n, levels: 0 }),
      ];
      if (c.every((value, at) => Object.is(value, plain[at]))) continue;
      const [error, direct] = [c, plain].map((result) => entrywiseError(a, b, result, { m, k, n }));
      record.kept++;
      record.direct = Math.max(record.direct, direct);
      if (error > record.error) Object.assign(record, { error, worst: `${name}, ${m}×${k}×${n}, seed ${seed}` });
    }
  }
  ctx.destroy();
  return found;
}
