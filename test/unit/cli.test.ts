import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generateFunction, generateShader, half } from 'rank23';
import { expect, test, vi } from 'vitest';
import { offTheClock, secondsLeft } from '../../src/cli/clock.js';
import { rank23 } from '../support/command.js';
import { inSixFiles, PAPER, STRASSEN, TABLE_1, TRIPLE_WRITERS, WRITERS } from '../support/schemes.js';

const FILE = 'test/fixtures/table3.txt';

test('what reduce writes, verify and wgsl read', () => {
  const reduced = rank23(['reduce', FILE]);
  expect(reduced.stderr).toContain('From 110 to 58 additions');
  expect(JSON.parse(rank23(['verify', '-', '--json'], reduced.stdout).stdout)).toMatchObject({
    valid: true,
    rank: 23,
    additions: 58,
  });
  const json = rank23(['reduce', FILE, '--method', 'vanilla', '--json']).stdout;
  expect(JSON.parse(json)).toMatchObject({ valid: true, rank: 23, additions: 59 });
  expect(rank23(['wgsl', '-'], json).stdout).toContain('23 multiplications, 59 additions');
});

test('three files are one scheme, in the order of a wildcard too', () => {
  const folder = mkdtempSync(join(tmpdir(), 'rank23-'));
  const paths = [...'LRP'].map((letter) => join(folder, `paper_${letter}.sms`));
  TRIPLE_WRITERS.sms(PAPER).forEach((text, k) => writeFileSync(paths[k], text));
  expect(rank23(['verify', ...paths.toSorted()]).stdout).toMatch(/^Valid. 3×3×3, rank 23, 110 additions/);
  rmSync(folder, { recursive: true });
});

test('six files are one scheme, and three of them ask for the others', () => {
  const folder = mkdtempSync(join(tmpdir(), 'rank23-'));
  const paths = ['ALT', 'CoB'].flatMap((mark) =>
    [...'LRP'].map((letter) => join(folder, `paper-${mark}_${letter}.sms`)),
  );
  inSixFiles(PAPER, 0).forEach((text, k) => writeFileSync(paths[k], text));
  expect(rank23(['verify', ...paths.toSorted().toReversed()]).stdout).toMatch(/^Valid.*and 3 to change the basis/);
  expect(rank23(['verify', ...paths.slice(0, 3)])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`Name the others with them: ${paths.slice(3).join(' ')}`),
  });
  rmSync(folder, { recursive: true });
});

test('the report says what was inferred', () => {
  expect(rank23(['verify', '-'], WRITERS.json(PAPER)).stdout).toMatch(/^Valid.*\nC is transposed/);
});

test('reduce --basis counts the conversions apart, and verify agrees', () => {
  const { stdout } = rank23(['reduce', '-', '--basis', '--json'], STRASSEN);
  expect(JSON.parse(stdout)).toMatchObject({ valid: true, additions: 12, conversions: 6 });
  expect(rank23(['verify', '-'], stdout).stdout).toContain('12 additions and 6 to change the basis');
});

test("wgsl passes on the generator's options", () => {
  expect(rank23(['wgsl']).stdout).toBe(generateShader());
  expect(rank23('wgsl --layout padded --type half --no-guard --workgroup-size 64'.split(' ')).stdout).toBe(
    generateShader({ layout: 'padded', type: half, guard: false, workgroupSize: 64 }),
  );
  expect(rank23('wgsl --function mine --algorithm direct'.split(' ')).stdout).toBe(
    generateFunction({ name: 'mine', algorithm: 'direct' }),
  );
});

test.for(['verify', 'reduce', 'wgsl'])('%s exits with 1 on a wrong scheme, and names the equation', (command) => {
  const { status, stdout, stderr } = rank23([command, '-'], TABLE_1.replace('M0+M1+M5', 'M0-M1+M5'));
  expect(status).toBe(1);
  expect(stdout + stderr).toMatch(/^Not valid. In C1, the coefficient of A0\*B1 is -1[^]*only modulo 2/);
});

test.for([
  [['verify', 'no-such-file'], /Cannot read no-such-file/],
  [['verify'], /No file/],
  [['prove', FILE], /no command 'prove'/],
  [['reduce', FILE, '--fast'], /--fast/],
  [['reduce', FILE, '--seconds', 'soon'], /'soon'/],
])('%j exits with 2', ([args, message]) => {
  expect(rank23(args)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test('with --json, an unreadable file still gives one object', () => {
  expect(JSON.parse(rank23(['verify', '-', '--json'], '1 2\n3').stdout)).toMatchObject({
    valid: false,
    error: expect.stringMatching(/Line 2/),
  });
});

test('the wait for a pipe is not taken from --seconds', async () => {
  const now = vi.spyOn(performance, 'now').mockReturnValue(1000);
  await offTheClock(Promise.resolve().then(() => now.mockReturnValue(61_000)));
  expect(secondsLeft(30)).toBe(29);
  now.mockRestore();
});

test('--out never overwrites', () => {
  const folder = mkdtempSync(join(tmpdir(), 'rank23-'));
  const path = join(folder, 'kernel.wgsl');
  expect(rank23(['wgsl', '--out', path]).status).toBe(0);
  expect(rank23(['wgsl', '--no-guard', '--out', path]).stderr).toContain('not overwritten');
  expect(readFileSync(path, 'utf8')).toBe(generateShader());
  rmSync(folder, { recursive: true });
});

test('--help shows the commands', () => {
  expect(rank23(['reduce', '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/rank23 verify FILE[^]*--method/),
  });
});
