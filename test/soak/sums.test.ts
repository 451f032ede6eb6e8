import { expect, test } from 'vitest';
import { callInChrome } from '../../scripts/support/page.js';

test('2²⁴ terms past one binding sum to within 16 u, whole and onto one target', async () => {
  const { result } = await callInChrome('test/soak/sums.ts', 'largeSums');
  console.log(`Errors in u: ${result.errors}`);
  expect(result.bindings).toBeGreaterThan(1);
  for (const error of result.errors) expect(error).toBeLessThanOrEqual(16);
  expect(result.fromEnd).toBe(2);
});
