import { expect, test } from 'vitest';
import { openModule } from '../../scripts/support/page.js';

test('computeCpu gives the same results where eval is forbidden, and asks once', async () => {
  const { page, call, close } = await openModule('test/gpu/policy.ts');
  try {
    const compiled = await call('everyFunction');
    await page.reload();
    expect(await call('underPolicy')).toEqual({ results: compiled, violations: 1 });
  } finally {
    await close();
  }
});
