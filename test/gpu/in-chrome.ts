// The conformance suite on Chrome's main thread, in two parts. The other hosts run it whole.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openModule } from '../../scripts/support/page.js';
import { NAMES } from './suite.js';

/** The beginnings of the names of the cases that `npm test` leaves to `npm run test:soak`. */
const SLOW = [
  'faults: 10,000 cycles',
  'hardware: a large product',
  'hardware: a sum and a scan of more',
  'hardware: scans',
  'large: each matrix may be past one binding',
  'large: the levels follow the size',
  'large-guard: the default keeps a product',
  'limits: ',
  'properties: random formulas, seeds 41',
  'properties: random formulas, seeds 81',
  'variants: every variant gives the same bits',
  'vocabulary: every function in complex',
  'vocabulary: every function in halves',
];

export function testInChrome({ slow }) {
  let suite;
  beforeAll(async () => void (suite = await openModule('test/gpu/suite.ts')));
  afterAll(() => suite?.close());
  const names = NAMES.filter((name) => SLOW.some((start) => name.startsWith(start)) === slow);
  test.for(names.map((name) => [name]))('%s', async ([name]) => expect(await suite.call('run', name)).toBeNull());
}
