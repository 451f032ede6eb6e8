// Drives the built site, served from a sub-path.
import { setTimeout as sleep } from 'node:timers/promises';
import { generateShader } from 'rank23';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { launchWith } from '../../scripts/support/chrome.js';
import { openDemo } from '../../scripts/support/demo.js';
import { callInChrome } from '../../scripts/support/page.js';

let demo;
let page;
let complaints;
let withoutGpu;
beforeAll(async () => {
  demo = await openDemo();
  withoutGpu = await launchWith(['--disable-gpu']);
});
afterAll(() => Promise.all([demo?.close(), withoutGpu?.close()]));
afterEach(async () => {
  await page?.close();
  page = undefined;
  expect(complaints ?? []).toEqual([]);
});

async function open({ script = '', still = false, width = 900, browser = demo.browser } = {}) {
  page = await browser.newPage();
  page.setDefaultTimeout(150_000);
  complaints = [];
  // WebGPU reports its validation errors as warnings.
  page.on(
    'console',
    (message) =>
      (message.type() === 'error' || /While |Invalid /.test(message.text())) && complaints.push(message.text()),
  );
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on(
    'request',
    (request) =>
      request.url().startsWith('http') && !request.url().startsWith(demo.url) && complaints.push(request.url()),
  );
  await page.setViewport({ width, height: 800 });
  await page.emulateMediaFeatures([{ name: 'prefers-reduced-motion', value: still ? 'reduce' : 'no-preference' }]);
  await page.evaluateOnNewDocument(script);
  await page.goto(demo.url);
}

const text = (selector) => page.$eval(selector, (element) => element.textContent);
const until = (selector, pattern) =>
  page.waitForFunction(`${pattern}.test(document.querySelector('${selector}')?.textContent ?? '')`, { polling: 100 });
const ready = () => page.waitForSelector('#grids td');

async function pixelsChange() {
  const canvas = await page.$('canvas');
  const first = await canvas.screenshot({ encoding: 'base64' });
  expect(first.length, 'a blank canvas compresses to far less').toBeGreaterThan(20_000);
  await sleep(700);
  return first !== (await canvas.screenshot({ encoding: 'base64' }));
}

test('the scene runs on load, pauses by keyboard, and follows the slider to millions', async () => {
  await open();
  await ready();
  await until('#fps', /\d/);
  expect(await text('#headline-rate')).toMatch(/^[\d.]+[KMB]$/);
  expect(await pixelsChange()).toBe(true);
  await page.focus('#pause');
  await page.keyboard.press('Enter');
  await sleep(700);
  expect(await pixelsChange()).toBe(false);
  await page.focus('#count');
  await page.keyboard.press('End');
  expect(await text('#bodies')).toBe('4,194,304');
  await page.click('#pause');
  await until('#rate', /\d[MB]/);
});

test('a race can be cancelled, and the next one finishes and is offered as JSON', async () => {
  await open({ still: true, script: 'HTMLAnchorElement.prototype.click = function () { window.saved = this.href; }' });
  await ready();
  await page.click('#race-start');
  await page.waitForFunction(`document.querySelector('#race-progress').value > 0`);
  await page.click('#race-cancel');
  await until('#race-status', /Cancelled/);
  await page.click('#race-start');
  await until('#race-status', /Finished|stopped/);
  expect(await text('#race-status')).toMatch(/Finished on .*matched the CPU/);
  expect(await text('#race-verdict')).toMatch(/Fastest at 1,048,576 pairs/);
  await page.click('#race-save');
  const { adapter, results } = await page.evaluate('fetch(window.saved).then((response) => response.json())');
  expect(/software/.test(await text('#race-status'))).toBe(adapter.software);
  const rates = results.flatMap(({ resident, transfers }) => [...Object.values(resident), ...Object.values(transfers)]);
  expect(rates.filter((rate) => rate > 0)).toHaveLength(60);
});

test('on a phone with reduced motion: still, no sideways scroll, and the accuracy view shows the guard at work', async () => {
  await open({ still: true, width: 360 });
  await ready();
  expect(await text('#pause')).toBe('Play');
  expect(await pixelsChange()).toBe(false);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(360);
  const ruined = () =>
    page.$$eval('#grids table', (tables) => tables.map((table) => table.querySelectorAll('.ruined').length > 0));
  expect(await ruined()).toEqual([true, false, false]);
  await page.select('#family', 'rotation');
  await until('#accuracy-status', /^Rotations.* [89]\d%/);
  expect(await ruined()).toEqual([false, false, false]);
});

test('it draws in compatibility mode, on the paths that hardware takes', async () => {
  await open({
    width: 500,
    script: `const request = GPU.prototype.requestAdapter;
      GPU.prototype.requestAdapter = function () { return request.call(this, { featureLevel: 'compatibility' }); };
      Object.defineProperty(GPUDevice.prototype, 'adapterInfo', { get: () => ({ vendor: 'unnamed' }) });`,
  });
  await ready();
  await until('#fps', /\d/);
  expect(await pixelsChange()).toBe(true);
});

test.for([
  ['no WebGPU', 'delete Navigator.prototype.gpu', /has no WebGPU/],
  ['no adapter', '', /found no adapter/],
])('with %s it says so, and the shader view works', async ([, script, title]) => {
  await open({
    browser: withoutGpu,
    script: `${script}; navigator.clipboard.writeText = async (code) => { window.copied = code; };`,
  });
  await page.waitForSelector('#problem', { visible: true });
  expect(await text('#problem-title')).toMatch(title);
  await page.select('#layout', 'padded');
  await page.select('#algorithm', 'direct');
  expect(await text('#counts')).toBe('27 multiplications, 18 additions');
  expect(await page.$('#code .token.keyword')).not.toBeNull();
  await page.$eval('#copy', (button) => button.click());
  await until('#copy', /Copied/);
  expect(await page.evaluate('window.copied')).toBe(generateShader({ layout: 'padded', algorithm: 'direct' }));
});

test('a lost device gets its own message', async () => {
  await open({
    script: `const request = GPUAdapter.prototype.requestDevice;
      GPUAdapter.prototype.requestDevice = async function (options) { return (window.device = await request.call(this, options)); };`,
  });
  await ready();
  await page.evaluate('window.device.destroy()');
  await page.waitForSelector('#problem', { visible: true });
  expect(await text('#problem-title')).toMatch(/device was lost/);
});

test('the rotations do not drift in five minutes of frames', async () => {
  const { drift, moved } = (await callInChrome('test/demo/drift.ts', 'run', 18_000, 1 / 60)).result;
  expect(drift).toBeLessThan(1e-5);
  expect(moved).toBeGreaterThan(0.1);
});
