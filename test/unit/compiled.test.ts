import { expect, test } from 'vitest';
import { judge } from '../../bench/compiled/check.js';
import { figuresOf } from '../../bench/compiled/figures.js';

const LOAD = 'buffer_load_dword v1, v0, s[0:3], 0 offen ; e0301000';
const wait = (pending) => `s_waitcnt vmcnt(${pending}) lgkmcnt(0)`;
const report = (lines, spilled = 0) => ['VGPRs: 8', `Scratch size: ${spilled}`, ...lines, 's_endpgm'].join('\n');
const loop = (...body) => ['BB1:', ...body, 's_cbranch_scc0 BB1 ; bf84fffb'];

test.for([
  ['loads that are asked for together', [LOAD, LOAD, wait(1), wait(0)], 1, 0],
  ['a load after a wait', [LOAD, wait(0), LOAD, wait(0)], 2, 0],
  ['a wait that leaves every load pending', [LOAD, wait(1), LOAD, wait(0)], 1, 0],
  ['a loop that waits in each iteration', loop(LOAD, wait(0)), 1, 1],
  ['a loop that follows an index', loop(LOAD, wait(0), LOAD, wait(0)), 2, 2],
  ['an atomic that returns nothing', ['buffer_atomic_add v1, v0, s[0:3], 0 offen', wait(0)], 0, 0],
  ['an atomic that returns', ['buffer_atomic_add v1, v0, s[0:3], 0 offen glc', wait(0)], 1, 0],
])('the memory round trips of %s are counted', ([, lines, roundTrips, roundTripsPerIteration]) => {
  expect(figuresOf(report(lines))).toMatchObject({ roundTrips, roundTripsPerIteration });
});

test('a tile that spills, loops or has a fourth barrier breaks its limits', () => {
  const broken = (...given) => judge(['Product, tiled'], [[{ code: '', report: report(...given) }]]).broken.join();
  const good = [LOAD, wait(0), 's_barrier', 's_barrier', 's_barrier'];
  expect(broken(good)).toBe('');
  expect(broken(good, 256)).toMatch(/spilled' is 256/);
  expect(broken([...good, 's_barrier'])).toMatch(/Barriers' is 4, and the limit is 3/);
  expect(broken(loop(LOAD, wait(0)))).toMatch(/iteration' is 1/);
});

test('a report with no machine code is refused', () => {
  expect(() => figuresOf('VGPRs: 8\nScratch size: 0')).toThrow(/no machine code/);
});
