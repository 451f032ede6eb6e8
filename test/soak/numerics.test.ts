import { afterAll, beforeAll, expect, test } from 'vitest';
import { openModule } from '../../scripts/support/page.js';
import { CASES } from './numerics.js';

let page;
beforeAll(async () => void (page = await openModule('test/soak/numerics.ts')));
afterAll(() => page?.close());

test.for(Object.keys(CASES))('%s', async (name) => expect(await page.call('run', name)).toBeNull());
