// The frame loop and its controls. One frame is in flight at a time, so a slow GPU builds no backlog.
import type { Context } from 'rank23';
import { byId, compact, prefersStillness } from '../dom.js';
import { timeUntilIdle } from '../gpu.js';
import { createSimulation } from '../mpm/simulation.js';
import { showProblem } from '../problem.js';
import { choosePower, createPace, POWERS } from './pace.js';
import { createRenderer } from './renderer.js';
import { watchSpoon } from './spoon.js';

export interface Scene {
  /** Stops the scene while `work` has the GPU. */
  hold<T>(work: () => Promise<T>): Promise<T>;
}

/** In simulated time. */
const WHIRL_SECONDS = 0.6;

const nextFrame = (): Promise<number> => new Promise(requestAnimationFrame);

export async function startScene(ctx: Context): Promise<Scene> {
  const { device, adapter } = ctx;
  const [canvas, slider] = [byId<HTMLCanvasElement>('scene-canvas'), byId<HTMLInputElement>('count')];
  const draw = await createRenderer(device, canvas, adapter.software);
  const powers = POWERS[adapter.software ? 'software' : 'hardware'];
  const budgetMs = adapter.software ? 70 : 14;
  slider.max = `${powers.most}`;
  slider.valueAsNumber = await choosePower(ctx, powers);

  let simulation = await createSimulation(ctx, 2 ** slider.valueAsNumber);
  let pace = createPace(simulation.plan.dt, budgetMs);
  const state = { paused: prefersStillness(), held: 0, visible: true, stale: true, restart: false, time: 0, whirl: 0 };
  let tally = { frames: 0, seconds: 0, steps: 0 };
  const spoonFor = watchSpoon(canvas, byId('spoon'), () => !state.paused);

  function label(): void {
    byId('particles').textContent = slider.ariaValueText = (2 ** slider.valueAsNumber).toLocaleString('en');
    byId('pause').textContent = state.paused ? 'Play' : 'Pause';
    byId('hint').textContent = state.paused ? 'Paused' : 'Drag to stir';
    canvas.classList.toggle('live', !state.paused);
    if (state.paused) byId('fps').textContent = byId('rate').textContent = '–';
  }
  const change = (changes: Partial<typeof state>): void => (Object.assign(state, changes), label());
  slider.addEventListener('input', label);
  slider.addEventListener('change', () => change({ restart: true, stale: true, whirl: 0 }));
  byId('reset').addEventListener('click', () => change({ restart: true, stale: true, whirl: 0 }));
  byId('pause').addEventListener('click', () => change({ paused: !state.paused }));
  byId('stir').addEventListener('click', () => change({ paused: false, whirl: WHIRL_SECONDS }));
  new IntersectionObserver((entries) => (state.visible = entries.at(-1)!.isIntersecting)).observe(canvas);
  new ResizeObserver(() => (state.stale = true)).observe(canvas);

  async function restart(): Promise<void> {
    const count = 2 ** slider.valueAsNumber;
    Object.assign(state, { restart: false, time: 0 });
    if (count === simulation.plan.count) return simulation.reset();
    simulation.destroy();
    simulation = await createSimulation(ctx, count);
    pace = createPace(simulation.plan.dt, budgetMs);
    tally = { frames: 0, seconds: 0, steps: 0 };
  }

  /** Gives the steps that it took. */
  async function frame(seconds: number): Promise<number> {
    if (state.restart) await restart();
    const steps = pace.stepsFor(seconds);
    const simulated = steps * simulation.plan.dt;
    if (steps) simulation.advance(steps, { spoon: spoonFor(simulated), whirl: state.whirl > 0 ? 1 : 0 });
    state.whirl -= simulated;
    state.time += simulated;
    const stepping = timeUntilIdle(device);
    draw(simulation);
    const [ms] = await Promise.all([stepping, timeUntilIdle(device)]);
    pace.record(steps, ms);
    byId('clock').textContent = state.time.toFixed(2);
    return steps;
  }

  function account(seconds: number, steps: number): void {
    tally = { frames: tally.frames + 1, seconds: tally.seconds + seconds, steps: tally.steps + steps };
    if (tally.seconds < 0.5 || state.paused) return;
    const fps = tally.frames / tally.seconds;
    byId('fps').textContent = fps.toFixed(fps < 10 ? 1 : 0);
    byId('rate').textContent = compact((tally.steps * simulation.plan.count) / tally.seconds);
    tally = { frames: 0, seconds: 0, steps: 0 };
  }

  async function loop(): Promise<void> {
    for (let last = await nextFrame(); byId('problem').hidden;) {
      const now = await nextFrame();
      const seconds = (now - last) / 1000;
      last = now;
      const moving = !state.paused && state.visible && !document.hidden;
      if (state.held || !(moving || state.stale)) continue;
      state.stale = false;
      const steps = await frame(moving ? seconds : 0);
      if (moving) account(seconds, steps);
    }
  }

  label();
  await frame(0);
  loop().catch(showProblem);
  return {
    async hold(work) {
      state.held++;
      try {
        return await work();
      } finally {
        state.held--;
      }
    },
  };
}
