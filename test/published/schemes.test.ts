// Other people's scheme files, read where they lie.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readScheme, reduceScheme, verifyScheme } from 'rank23/schemes';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openModule } from '../../scripts/support/page.js';
import { assemble } from '../../src/schemes/assemble.js';
import { expand } from '../../src/schemes/expand.js';
import { rank23 } from '../support/command.js';

const FOLDER = process.env.SCHEMES ?? '../shared/schemes';
const FILES = readdirSync(FOLDER, { withFileTypes: true })
  .filter((entry) => entry.isFile() && entry.name !== 'README.md')
  .map(({ name }) => name);

/** Additions as written, and the most that reduction may leave. */
const KNOWN = {
  'grey333-23-152': [97, 62],
  strassen: [18, 18],
  'grey234-20-144': [96, 62],
  'grey442-26-257': [197, 101],
  '3x3x3_m23_additions60_ZT.json': [97, 60],
  '3x3x3_m23_Z.json': [110, 70],
  '3x3x3_m23_cr55_cn122_ZT_reduced.json': [55, 55],
  'Laderman-333-23-98.m': [98, 62],
};

const load = (name) => readScheme(readFileSync(join(FOLDER, name)));

let gpu;
beforeAll(async () => void (gpu = await openModule('test/published/page.ts')));
afterAll(() => gpu?.close());

test.for(FILES.filter((name) => !name.includes('approx')))(
  '%s verifies, reduces, and runs if it is 3×3',
  async (name) => {
    const path = join(FOLDER, name);
    const before = JSON.parse(rank23(['verify', path, '--json']).stdout);
    const after = JSON.parse(rank23(['reduce', path, '--json']).stdout);
    const [written, most] = KNOWN[name] ?? [before.additions, before.additions];
    expect(before).toMatchObject({ valid: true, additions: written });
    expect(after).toMatchObject({ valid: true, rank: before.rank, stability: before.stability });
    expect(after.additions).toBeLessThanOrEqual(most);
    if (before.dimensions.join() !== '3,3,3') return;
    for (const text of [readFileSync(path, 'utf8'), after.program])
      expect(await gpu.call('run', text)).toBeGreaterThan(0.85);
  },
);

test.for(FILES.filter((name) => name.includes('approx')))('%s is refused, with the reason', (name) => {
  for (const command of ['verify', 'reduce'])
    expect(rank23([command, join(FOLDER, name)])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/approximate/),
    });
});

const inFolder = (folder) => readdirSync(join(FOLDER, folder)).map((name) => `${folder}/${name}`);

test.for(inFolder('typed'))('%s gives its result', (name) => {
  const report = verifyScheme(load(name));
  if (/wrong|limit/.test(name)) expect(report).toMatchObject({ valid: false, failure: expect.stringMatching(/^In C/) });
  else
    expect(report).toMatchObject({ valid: true, additions: /t3-/.test(name) ? 110 : /strassen/.test(name) ? 18 : 59 });
  expect(report.conventions.join().includes('C is transposed')).toBe(name.includes('outputs-transposed'));
});

test.for([
  ['2x2x2_7_Winograd_?.sms', { rank: 7, additions: 24 }],
  ['2x2x2_7_Winograd_?.slp', { rank: 7, additions: 15 }],
  ['3x3x3_JS_?.sms', { rank: 23, additions: 97 }],
  ['2x3x4_tensor.mpl', { rank: 20, dimensions: [2, 3, 4] }],
  ['2x5x13_m102_Z.txt', { rank: 102, additions: 1376 }],
])('%s of the catalogues is valid', ([pattern, expected]) => {
  const paths = new Set([...'LRP'].map((letter) => join(FOLDER, 'catalogues', pattern.replace('?', letter))));
  expect(JSON.parse(rank23(['verify', ...paths, '--json']).stdout)).toMatchObject({ valid: true, ...expected });
});

const larger = (...names) => names.map((name) => join(FOLDER, 'larger', name));
const [ALT, COB] = ['ALT', 'CoB'].map((half) =>
  larger(...[...'LPR'].map((side) => `4x4x4_48_rational-${half}_${side}.sms`)),
);

test.for([
  [[...ALT, ...COB], { dimensions: [4, 4, 4], rank: 48, additions: 940, conversions: 0 }],
  [larger('grey322-11-49'), { dimensions: [3, 2, 2], rank: 11, additions: 21 }],
  [larger('numpy-arrays.txt'), { rank: 23, additions: 110 }],
  [larger('python-function.txt'), { rank: 23, additions: 59 }],
])('larger file %# is valid', ([paths, expected]) => {
  expect(JSON.parse(rank23(['verify', ...paths, '--json']).stdout)).toMatchObject({ valid: true, ...expected });
});

test.for([ALT, COB])('half %# of the six files asks for the other', (paths) => {
  expect(rank23(['verify', ...paths])).toMatchObject({ status: 2, stderr: expect.stringMatching(/three of the six/) });
});

test.for([
  ['3×4×7', larger('3x4x7-63.txt'), 253, 8],
  ['5×5×5', larger('5x5x5-93.txt'), 332, 0],
  ['6×6×6', larger('6x6x6-153.txt'), 588, 0],
  ['4×4×4', [...ALT, ...COB], 269, 26],
])('the %s scheme is reduced as the manual says', ([, paths, additions, scalings]) => {
  const report = JSON.parse(rank23(['reduce', ...paths, '--seconds', '170', '--json']).stdout);
  expect(report).toMatchObject({ valid: true, timedOut: false, additions, scalings });
});

test('in other bases, the 55-addition scheme has 52, and a search from it finds 51', () => {
  const name = '3x3x3_m23_cr55_cn122_ZT_reduced.json';
  expect(reduceScheme(load(name), { basis: true }).additions).toBe(52);
  const { stdout } = rank23(['search', join(FOLDER, name), '--basis', '--walks', '1', '--json']);
  expect(JSON.parse(stdout)).toMatchObject({ valid: true, rank: 23, additions: 51 });
});

test("Greedy Potential reaches the published 62 on Laderman's scheme", () => {
  expect(reduceScheme(load('Laderman-333-23-98.m'), { method: 'potential' })).toMatchObject({
    additions: 62,
    stability: 35,
  });
});

test('the 55-addition scheme is found again from its 122', () => {
  const expanded = assemble(expand(load('3x3x3_m23_cr55_cn122_ZT_reduced.json')));
  expect(reduceScheme(expanded, { method: 'vanilla', seconds: 1e-9 }).additions).toBe(122);
  expect(reduceScheme(expanded).additions).toBe(55);
});
