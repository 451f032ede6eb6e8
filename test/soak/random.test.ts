import { expect, test } from 'vitest';
import { expectAgreement } from '../random/assert.js';
import { featureChecklist } from '../random/features.js';
import { LONG } from '../random/seeded.js';

const LIMIT = { timeout: 900_000 };

test('computeCpu agrees with the interpreter on many random programs, which have every feature', LIMIT, async () => {
  const { missing, tick } = featureChecklist({ runner: 'cpu' });
  await expectAgreement('cpu', LONG.cpu, tick);
  expect([...missing.keys()]).toEqual([]);
});

test('ctx.compute agrees with the interpreter on many random programs', LIMIT, () =>
  expectAgreement('compute', LONG.compute),
);

test('many random jobs agree with the interpreter', LIMIT, () => expectAgreement('jobs', LONG.jobs));
