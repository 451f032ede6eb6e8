import { expect, test } from 'vitest';
import { openModule } from '../../scripts/support/page.js';

const DRAWS = 200;

test('wherever the guard keeps the scheme, each entry is accurate relative to its own terms', async () => {
  const { call, close } = await openModule('test/soak/large.ts');
  try {
    const found = await call('sweep', DRAWS);
    console.log(found);
    for (const [way, { kept, error, worst }] of Object.entries(found)) {
      expect(kept, way).toBeGreaterThan(DRAWS / 4);
      expect(error, `${way}: ${worst}`).toBeLessThanOrEqual(256);
    }
  } finally {
    await close();
  }
}, 300_000);
