// Runs the demo's simulation in the browser, on a device with the default limits, and sums up its state.
import { BOX } from '../../demo/mpm/bodies.js';
import { PARTICLE } from '../../demo/mpm/particles.js';
import { MARGIN } from '../../demo/mpm/plan.js';
import { createSimulation } from '../../demo/mpm/simulation.js';
import { runCase } from '../gpu/harness.js';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const most = (values) => values.reduce((best, value) => Math.max(best, value), -Infinity);

/** Lengths and speeds are in the box's own units. */
function summarise({ count, resolution, dt }, particles, nodes) {
  const all = Array.from({ length: count }, (_, i) => PARTICLE.floats * i);
  const field = (group, name, k = 0) => group.map((at) => particles[at + PARTICLE[name] + k]);
  const places = (group, axis) => field(group, 'position', axis).map((cells) => (cells - MARGIN) / resolution);
  const strain = (at) => {
    const F = particles.subarray(at + PARTICLE.F, at + PARTICLE.F + 12);
    return most([0, 4, 8].map((k) => Math.abs(Math.hypot(F[k], F[k + 1], F[k + 2]) - 1)));
  };
  const [jelly, snow] = [0, 1].map((kind) => {
    const group = all.filter((at) => particles[at + PARTICLE.snow] === kind);
    const Jp = field(group, 'Jp');
    return {
      height: mean(places(group, 1)),
      strain: most(group.map(strain)),
      packed: mean(Jp.map((value) => Number(value < 0.9))),
      torn: mean(Jp.map((value) => Number(value > 1.4))),
    };
  });
  const masses = nodes.filter((_, k) => k % 4 === 3);
  return {
    jelly,
    snow,
    finite: particles.every(Number.isFinite) && nodes.every(Number.isFinite),
    outside: most(BOX.map((side, axis) => most(places(all, axis).map((x) => Math.max(-x, x - side))))),
    massError: Math.abs(masses.reduce((sum, mass) => sum + mass, 0) / count - 1),
    velocity: [0, 1, 2].map((axis) => mean(field(all, 'velocity', axis)) / (resolution * dt)),
    hash: new Int32Array(particles.buffer).reduce((hash, word) => (Math.imul(hash, 31) + word) | 0, 0),
  };
}

/** The state after each action, which is 'reset' or `{ steps, spoon, whirl }`. */
export async function simulate(count, actions) {
  const states = [];
  await runCase(async (t) => {
    const ctx = await t.context();
    const simulation = await createSimulation(ctx, count);
    const read = (buffer) => ctx.wrap(buffer, { layout: 'scalar' }).read();
    for (const action of actions) {
      if (action === 'reset') simulation.reset();
      else simulation.advance(action.steps, action);
      states.push(summarise(simulation.plan, await read(simulation.particles), await read(simulation.nodes)));
    }
  }, navigator.gpu);
  return states;
}
