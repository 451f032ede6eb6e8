import { afterAll, beforeAll, expect, test } from 'vitest';
import { openModule } from '../../scripts/support/page.js';
import { NAMES } from './suite.js';

let suite;
beforeAll(async () => void (suite = await openModule('test/gpu/suite.ts')));
afterAll(() => suite?.close());

test.for(NAMES.map((name) => [name]))('%s', async ([name]) => expect(await suite.call('run', name)).toBeNull());
