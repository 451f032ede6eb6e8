import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser } from 'puppeteer-core';
import { build } from 'vite';
import { fromRoot } from './aliases.js';
import { launchChrome } from './chrome.js';
import { serve } from './page.js';

/** Builds the demo, serves it from a sub-path, and starts a browser. */
export async function openDemo(): Promise<{ url: string; browser: Browser; close(): Promise<void> }> {
  const outDir = mkdtempSync(join(tmpdir(), 'rank23-demo-'));
  await build({ root: fromRoot('demo'), logLevel: 'error', build: { outDir } });
  const server = await serve(outDir, '/some/folder/');
  const browser = await launchChrome(server.url);
  return {
    url: server.url,
    browser,
    async close() {
      await browser.close();
      await server.close();
      rmSync(outDir, { recursive: true });
    },
  };
}
