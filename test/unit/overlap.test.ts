import { expect, test } from 'vitest';
import { findLayout } from '../../src/data/layouts.js';
import { plainElement } from '../../src/data/elements.js';
import { checkNoOverlap } from '../../src/data/overlap.js';
import { LAYOUTS, seeded } from '../support/reference.js';

test('against brute force: every race is refused, and with equal strides nothing else is', () => {
  const random = seeded(1);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const buffer = { size: Infinity };
  const seen = { refused: 0, allowed: 0 };
  for (let trial = 0; trial < 20_000; trial++) {
    const count = pick([1, 2, 5]);
    const [out, input] = [0, 1].map(() => {
      const name = pick(['packed', 'padded', 'mat4', 'vec3', 'scalar', 'planar']);
      const stride = pick([64, 80, 80, 96]);
      const spacing = name === 'planar' ? count * stride + pick([0, 4]) : 4;
      return {
        buffer,
        count,
        stride,
        spacing,
        layout: findLayout(name),
        element: plainElement('f32'),
        offset: 4 * Math.floor(random() * 40),
      };
    });
    const owners = ({ layout, offset, stride, spacing }) =>
      new Map(
        Array.from({ length: count }, (_, i) =>
          LAYOUTS[layout.name].at.map((k) => [offset + i * stride + k * spacing, i]),
        ).flat(),
      );
    const inStep = random() < 0.7;
    const readers = owners(input);
    const races = [...owners(out)].some(([byte, i]) => readers.has(byte) && !(inStep && readers.get(byte) === i));
    let refused = false;
    try {
      checkNoOverlap(out, input, inStep);
    } catch {
      refused = true;
    }
    if (races || out.stride === input.stride) expect(refused, `trial ${trial}`).toBe(races);
    seen[refused ? 'refused' : 'allowed']++;
  }
  expect(Math.min(seen.refused, seen.allowed)).toBeGreaterThan(3000);
});
