import { expect, test } from 'vitest';
import { expectAgreement } from '../random/assert.js';
import { casesOf } from '../random/cases.js';
import { featureChecklist } from '../random/features.js';
import { LONG, QUICK, SEED } from '../random/seeded.js';

test('computeCpu agrees with the interpreter on random programs', () => expectAgreement('cpu', QUICK.cpu));

// Jobs have all the features that any runner has. The long run checks the programs that it executes.
test('the generator makes every function and feature', () => {
  const options = { runner: 'jobs', seed: SEED, count: LONG.cpu };
  const { missing, tick } = featureChecklist(options);
  for (const given of casesOf(options)) {
    tick(given);
    if (missing.size === 0) break;
  }
  expect([...missing.keys()]).toEqual([]);
});
