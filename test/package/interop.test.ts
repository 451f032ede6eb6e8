import { afterAll, beforeAll, expect, test } from 'vitest';
import { openModule } from '../../scripts/support/page.js';

let page;
beforeAll(async () => {
  page = await openModule('test/package/interop.ts');
  // An engine may fetch a shader compiler on demand. The examples must work without one.
  const { origin } = new URL(page.page.url());
  await page.page.setRequestInterception(true);
  page.page.on('request', (request) =>
    new URL(request.url()).origin === origin ? request.continue() : request.abort(),
  );
});
afterAll(() => page?.close());

test.for(['gl-matrix', 'wgpu-matrix', 'three.js', 'A formula in three.js', 'Babylon.js', 'TypeGPU', 'TensorFlow.js'])(
  '%s',
  async (name) => {
    expect(await page.call('check', `interop.md#${name}`)).toBe('passed');
  },
);
