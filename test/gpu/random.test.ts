import { test } from 'vitest';
import { expectAgreement } from '../random/assert.js';
import { QUICK } from '../random/seeded.js';

test('ctx.compute agrees with the interpreter on random programs', () => expectAgreement('compute', QUICK.compute));

test('random jobs agree with the interpreter', () => expectAgreement('jobs', QUICK.jobs));
