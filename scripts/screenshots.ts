// npm run screenshots: the README's picture of the demo, and whole pages under bench/results to look at.
import { setTimeout as sleep } from 'node:timers/promises';
import { fromRoot } from './support/aliases.js';
import { openDemo } from './support/demo.js';
import { saveResult } from './support/results.js';

const demo = await openDemo();
const page = await demo.browser.newPage();
const theme = (value: string): Promise<void> => page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value }]);
await page.setViewport({ width: 1200, height: 800 });
await theme('dark');
await page.goto(demo.url);
await page.waitForFunction(
  `document.querySelector('#grids td') && /\\d/.test(document.querySelector('#fps').textContent)`,
);
// The first frames share the GPU with the page's own start-up.
await sleep(2000);
await page.screenshot({ path: fromRoot('docs/figures/demo.png') as `${string}.png` });

await page.click('#pause');
await page.click('#race-start');
await page.waitForFunction(`/Finished/.test(document.querySelector('#race-status').textContent)`, { timeout: 180_000 });
for (const [name, width, colours] of [
  ['desktop', 1200, 'light'],
  ['phone', 390, 'dark'],
] as const) {
  await page.setViewport({ width, height: 800 });
  await theme(colours);
  await sleep(1000);
  saveResult(`demo-${name}.png`, await page.screenshot({ fullPage: true }));
}
await demo.close();
