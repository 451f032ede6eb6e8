// Drives the built site, served from a sub-path.
import { readFileSync } from 'node:fs';
import { generateShader } from 'rank23';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { GRAVITY } from '../../demo/mpm/plan.js';
import { CASES, casesFor } from '../../demo/race/cases/index.js';
import { launchWith } from '../../scripts/support/chrome.js';
import { openDemo } from '../../scripts/support/demo.js';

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

const frames = (count) =>
  page.evaluate(`(async () => { for (let k = 0; k < ${count}; k++) await new Promise(requestAnimationFrame); })()`);
const clock = async () => Number(await text('#clock'));
const untilClock = (seconds) =>
  page.waitForFunction(`document.querySelector('#clock').textContent >= ${seconds}`, { polling: 50 });

async function picture() {
  const pixels = await (await page.$('canvas')).screenshot({ encoding: 'base64' });
  expect(pixels.length, 'a blank canvas compresses to far less').toBeGreaterThan(20_000);
  return pixels;
}

async function press(selector, key = 'Enter') {
  await page.focus(selector);
  await page.keyboard.press(key);
}

/**
 * Keeps the stirring in each set of parameters that reaches the grid's job, which alone has gravity. A fast drag has the
 * top speed of 3, and a whirl is one more 1 than the first set has.
 */
const WATCH_STIRRING = `const write = GPUQueue.prototype.writeBuffer;
  window.stirrings = [];
  let onesAtRest;
  GPUQueue.prototype.writeBuffer = function (buffer, offset, data, ...rest) {
    const words = data instanceof ArrayBuffer ? new Float32Array(data) : [];
    if (words.includes(${GRAVITY})) {
      const ones = words.filter((word) => word === 1).length;
      const rightwards = words.find((_, k) => Math.abs(Math.hypot(...words.slice(k, k + 3)) - 3) < 1e-4 && Math.abs(words[k]) > 2);
      stirrings.push({ radius: words.find((word) => word === Math.fround(0.17)) ?? 0, whirl: ones - (onesAtRest ??= ones), rightwards });
    }
    return write.call(this, buffer, offset, data, ...rest);
  };`;
const untilStirred = (condition) =>
  page.waitForFunction(`stirrings.splice(0).some(({ radius, whirl, rightwards }) => ${condition})`, { polling: 50 });

test('the scene runs on load, and the keyboard pauses, resets, resizes and stirs it', async () => {
  await open({ width: 600, script: WATCH_STIRRING });
  await ready();
  await until('#rate', /\d/);
  expect(await text('#headline-rate')).toMatch(/^[\d.]+[KMB]$/);
  await untilClock(0.05);
  await press('#pause');
  await press('#reset');
  await until('#clock', /^0.00$/);
  await frames(3);
  const start = await picture();

  await press('#stir');
  await untilStirred('whirl > 0');
  await untilClock(0.05);
  await press('#pause');
  expect((await picture()) === start).toBe(false);
  await press('#reset');
  await until('#clock', /^0.00$/);
  await expect.poll(async () => (await picture()) === start, { timeout: 60_000 }).toBe(true);

  await press('#count', 'Home');
  expect(await text('#particles')).toBe('2,048');
  await expect.poll(async () => (await picture()) === start, { timeout: 60_000 }).toBe(false);
});

test('a mouse and a finger both stir, in the direction of the drag', async () => {
  await open({ still: true, width: 500, script: WATCH_STIRRING });
  await ready();
  await page.click('#pause');
  const { x, y, width, height } = await (await page.$('canvas')).boundingBox();
  const [left, right, level] = [x + 0.3 * width, x + 0.7 * width, y + 0.6 * height];
  await page.mouse.move(left, level);
  await page.mouse.down();
  await page.mouse.move(right, level);
  await untilStirred('radius > 0 && rightwards > 0');
  await page.waitForSelector('#spoon', { visible: true });
  await page.mouse.up();
  await untilStirred('radius === 0');

  await page.touchscreen.touchStart(right, level);
  await page.touchscreen.touchMove(left, level);
  await untilStirred('radius > 0 && rightwards < 0');
  await page.touchscreen.touchEnd();
  await page.waitForSelector('#spoon', { hidden: true });
});

test('a race can be cancelled, and then each case finishes and is offered as JSON', async () => {
  await open({ still: true, script: 'HTMLAnchorElement.prototype.click = function () { window.saved = this.href; }' });
  await ready();
  await page.click('#race-start');
  await page.waitForFunction(`document.querySelector('#race-progress').value > 0`);
  await page.click('#race-cancel');
  await until('#race-status', /Cancelled/);
  for (const [name, { sizes, describe }] of Object.entries(CASES)) {
    await page.select('#race-case', name);
    await page.click('#race-start');
    await until('#race-status', /Finished|stopped/);
    expect(await text('#race-status')).toMatch(/Finished on .*matched the CPU/);
    expect(await text('#race-verdict')).toContain(`Fastest at ${describe(sizes.at(-1))}`);
    await page.click('#race-save');
    const saved = await page.evaluate('fetch(window.saved).then((response) => response.json())');
    expect(saved.case).toBe(name);
    expect(/software/.test(await text('#race-status'))).toBe(saved.adapter.software);
    const rates = saved.results.flatMap(({ resident, transfers }) => [resident, transfers].flatMap(Object.values));
    const { lanes } = casesFor(saved.adapter)[name];
    expect(rates.filter((rate) => rate > 0)).toHaveLength(2 * sizes.length * Object.keys(lanes).length);
  }
  await page.select('#race-case', 'product');
  expect(await text('#race-verdict')).toMatch(/Fastest at 1,048,576 pairs/);
}, 400_000);

test('on hardware, the race shows and saves direct beside tiled access', async () => {
  await open({
    still: true,
    script: `HTMLAnchorElement.prototype.click = function () { window.saved = this.href; };
      Object.defineProperty(GPUDevice.prototype, 'adapterInfo', { get: () => ({ vendor: 'amd' }) });`,
  });
  await ready();
  await page.click('#race-start');
  // The larger sizes would take minutes in software.
  await until('#race-table', /direct access.*tiled access.*1,024 pairs/);
  await page.click('#race-cancel');
  await page.click('#race-save');
  const saved = await page.evaluate('fetch(window.saved).then((response) => response.json())');
  expect(saved.variant).toEqual({ access: 'direct', workgroupSize: 128 });
  for (const rates of [saved.results[0].resident, saved.results[0].transfers])
    for (const lane of ['directAccess', 'tiledAccess']) expect(rates[lane]).toBeGreaterThan(0);
});

test('on a phone with reduced motion: still, no sideways scroll, and the accuracy view shows the guard at work', async () => {
  await open({ still: true, width: 360 });
  await ready();
  expect(await text('#pause')).toBe('Play');
  const first = await picture();
  await frames(20);
  expect((await picture()) === first).toBe(true);
  expect(await clock()).toBe(0);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(360);
  const ruined = () =>
    page.$$eval('#grids table', (tables) => tables.map((table) => table.querySelectorAll('.ruined').length > 0));
  expect(await ruined()).toEqual([true, false, false]);
  await page.select('#family', 'rotation');
  await until('#accuracy-status', /^Rotations.* [89]\d%/);
  expect(await ruined()).toEqual([false, false, false]);
});

/** A device that takes a root for 0.001% more than it is. */
const SPOIL_ROOTS = `const create = GPUDevice.prototype.createShaderModule;
  GPUDevice.prototype.createShaderModule = function ({ code, ...rest }) {
    return create.call(this, { ...rest, code: code.replace(/\\bsqrt\\(/g, 'sqrt(1.00002 * ') });
  };`;

test('the check of the promises shows each one kept, and those that a coarse device breaks', async () => {
  const named = (kind) => page.$$eval(`#promises .${kind} th`, (cells) => cells.map((cell) => cell.textContent));
  async function check(options) {
    await open({ still: true, ...options });
    await ready();
    await press('#promises-start');
    await until('#promises-status', /promises|stopped/);
  }
  await check({ width: 360 });
  const kept = await named('kept');
  expect(kept).toEqual(expect.arrayContaining(['Products, normwise', 'svd', 'sin', 'sum across a batch']));
  expect(await text('#promises-status')).toMatch(`All ${kept.length} promises held on`);
  expect(await page.$eval('#promises-table', (table) => table.scrollWidth - table.clientWidth)).toBe(0);
  expect(complaints).toEqual([]);
  await page.close();

  await check({ width: 900, script: SPOIL_ROOTS });
  const broken = await named('broken');
  expect(broken).toContain('svd');
  expect(broken).not.toContain('sin');
  expect(await text('#promises-status')).toMatch(`${broken.length} of ${kept.length} promises did not hold`);
});

test('it draws in compatibility mode, on the paths that hardware takes', async () => {
  await open({
    width: 500,
    script: `const request = GPU.prototype.requestAdapter;
      GPU.prototype.requestAdapter = function () { return request.call(this, { featureLevel: 'compatibility' }); };
      Object.defineProperty(GPUDevice.prototype, 'adapterInfo', { get: () => ({ vendor: 'unnamed' }) });`,
  });
  await ready();
  const first = await picture();
  await untilClock((await clock()) + 0.02);
  expect((await picture()) === first).toBe(false);
});

test.for([
  ['no WebGPU', 'delete Navigator.prototype.gpu', /has no WebGPU/],
  ['no adapter', '', /found no adapter/],
])('with %s it says so, and the source and the shader view work', async ([, script, title]) => {
  await open({
    browser: withoutGpu,
    script: `${script}; navigator.clipboard.writeText = async (code) => { window.copied = code; };`,
  });
  await page.waitForSelector('#problem', { visible: true });
  expect(await text('#problem-title')).toMatch(title);
  const sourceOf = (name) =>
    readFileSync(new URL(`../../demo/mpm/${name}.ts`, import.meta.url), 'utf8').replace(/^[^]*?(?=\/\/ )/, '');
  expect(await text('#source-step')).toBe(sourceOf('step'));
  expect(await text('#source-physics')).toBe(['material', 'forces'].map(sourceOf).join('\n'));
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
    width: 500,
    script: `const request = GPUAdapter.prototype.requestDevice;
      GPUAdapter.prototype.requestDevice = async function (options) { return (window.device = await request.call(this, options)); };`,
  });
  await ready();
  await page.evaluate('window.device.destroy()');
  await page.waitForSelector('#problem', { visible: true });
  expect(await text('#problem-title')).toMatch(/device was lost/);
});
