import { computeCpu } from 'rank23';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { material } from '../../demo/mpm/material.js';
import { GRAVITY, planFor } from '../../demo/mpm/plan.js';
import { createPace, POWERS } from '../../demo/scene/pace.js';
import { openModule } from '../../scripts/support/page.js';

let module;
beforeAll(async () => {
  module = await openModule('test/demo/simulate.ts');
});
afterAll(() => module?.close());

async function simulate(count, ...actions) {
  const states = await module.call('simulate', count, actions);
  for (const { finite, outside, massError } of states) {
    expect(finite).toBe(true);
    expect(outside).toBeLessThanOrEqual(0);
    expect(massError).toBeLessThan(1e-6);
  }
  return states;
}

test('in 500 steps mass is kept, the material falls and stays in its box, jelly strains and snow yields', async () => {
  const states = await simulate(2048, 'reset', ...Array.from({ length: 10 }, () => ({ steps: 50 })));
  const [first, last] = [states[0], states.at(-1)];
  for (const kind of ['jelly', 'snow']) expect(last[kind].height).toBeLessThan(0.5 * first[kind].height);
  expect(Math.max(...states.map(({ jelly }) => jelly.strain))).toBeGreaterThan(0.2);
  expect(
    states.some(({ jelly }, k) => k && jelly.height > states[k - 1].jelly.height + 0.01),
    'jelly bounces',
  ).toBe(true);
  for (const unyielded of [first.snow, last.jelly]) expect(unyielded).toMatchObject({ packed: 0, torn: 0 });
  expect(Math.max(...states.map(({ snow }) => snow.strain))).toBeLessThan(0.0251);
  expect(last.snow.packed).toBeGreaterThan(0.01);
  expect(last.snow.torn).toBeGreaterThan(0.01);
});

const rod = (radius, velocity, origin = [1.25, 0.42, 4]) => ({ origin, direction: [0, 0, -1], radius, velocity });

test('a spoon drags what it touches, a whirl moves it, and a reset repeats the run to the bit', async () => {
  const steps = 20;
  const [start, calm, again, stirred, , missed, , whirled, , repeated] = await simulate(
    2048,
    ...[{}, { spoon: rod(0.17, [2, 0, 0]) }, { spoon: rod(0.17, [2, 0, 0], [3, 3, 4]) }, { whirl: 1 }, {}].flatMap(
      (stirring) => ['reset', { steps, ...stirring }],
    ),
  );
  expect(stirred.velocity[0]).toBeGreaterThan(calm.velocity[0] + 0.3);
  expect(missed.hash).toBe(calm.hash);
  expect(whirled.jelly.height).toBeGreaterThan(calm.jelly.height);
  expect(calm.hash).not.toBe(start.hash);
  expect(again).toEqual(start);
  expect(repeated).toEqual(calm);
});

test('crushing everything into a corner neither overflows nor leaks', async () => {
  const [crushed] = await simulate(2048, { steps: 120, spoon: rod(9, [-100, -100, -100]) }, { steps: 40 });
  expect(crushed.jelly.height).toBeLessThan(0.2);
});

test('the largest count fits the default limits, and its short steps still resolve gravity', async () => {
  const count = 2 ** POWERS.hardware.most;
  const [before, after] = await simulate(count, { steps: 1 }, { steps: 2 });
  expect((before.velocity[1] - after.velocity[1]) / (2 * planFor(count).dt * GRAVITY)).toBeCloseTo(1, 1);
});

test('the material gives the corotated stress, and only snow yields', () => {
  const inputs = {
    F: Float64Array.of(0.95, 0, 0, 0, 1, 0, 0, 0, 1),
    C: new Float64Array(9),
    Jp: 1,
    density: 1,
    dt: 0.01,
  };
  const [jelly, snow] = [0, 1].map((kind) => computeCpu(material, { ...inputs, snow: kind }));
  const stress = (mu, lambda, J) => (2 * mu + lambda) * J * (J - 1);
  expect([jelly.F[0], jelly.Jp[0], jelly.stress[0]]).toEqual(
    [0.95, 1, stress(4, 10, 0.95)].map((value) => expect.closeTo(value, 5)),
  );
  const Jp = 0.95 / 0.975;
  expect([snow.F[0], snow.Jp[0], snow.stress[0]]).toEqual(
    [0.975, Jp, Math.exp(10 * (1 - Jp)) * stress(22, 12, 0.975)].map((value) => expect.closeTo(value, 4)),
  );
});

test('the pace is real time where the budget allows, and slow motion where it does not', () => {
  const stepsInASecond = (msPerStep) => {
    const pace = createPace(0.001, 14);
    const frames = Array.from({ length: 120 }, () => {
      const steps = pace.stepsFor(1 / 60);
      pace.record(steps, steps * msPerStep);
      return steps;
    });
    return frames.slice(60).reduce((sum, steps) => sum + steps);
  };
  expect(Math.abs(stepsInASecond(0.1) - 1000)).toBeLessThanOrEqual(1);
  expect(stepsInASecond(2)).toBe(7 * 60);
  expect(stepsInASecond(500)).toBe(60);
});
