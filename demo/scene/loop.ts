// The frame loop and its controls. One frame is in flight at a time, so a slow GPU builds no backlog.
import type { Context } from 'rank23';
import { byId, compact, prefersStillness } from '../dom.js';
import { showProblem } from '../problem.js';
import { createBodies, PRODUCTS_PER_BODY, type Bodies, type Grid } from './bodies.js';
import { createRenderer, gridFor } from './renderer.js';

export interface Scene {
  /** Stops the scene while `work` has the GPU. */
  hold<T>(work: () => Promise<T>): Promise<T>;
}

/** The count starts low, and grows to 2^14 while frames take less than this. */
const EASY_FRAME_MS = 6;
const MOST_AUTOMATIC_POWER = 14;

const nextFrame = (): Promise<number> => new Promise(requestAnimationFrame);

export async function startScene(ctx: Context): Promise<Scene> {
  const { device, adapter } = ctx;
  const [canvas, slider, pause] = [
    byId<HTMLCanvasElement>('scene-canvas'),
    byId<HTMLInputElement>('count'),
    byId('pause'),
  ];
  const draw = await createRenderer(device, canvas, adapter.software);
  const mostDrawn = adapter.software ? 2 ** 12 : 2 ** 20;
  slider.max = `${Math.min(22, Math.floor(Math.log2(device.limits.maxBufferSize / 36)))}`;

  const state = { paused: prefersStillness(), held: 0, visible: true, stale: true, adapting: true, dragging: false };
  let field: { bodies: Bodies; grid: Grid } | undefined;
  let tally = { frames: 0, seconds: 0, quickest: Infinity };

  const label = (): void => {
    const count = 2 ** slider.valueAsNumber;
    byId('bodies').textContent = slider.ariaValueText = count.toLocaleString('en');
    byId('drawn').textContent = count > mostDrawn ? `(${compact(mostDrawn, 2)} drawn)` : '';
    pause.textContent = state.paused ? 'Play' : 'Pause';
    if (state.paused) byId('fps').textContent = byId('rate').textContent = '–';
  };
  slider.addEventListener('input', () => (Object.assign(state, { adapting: false, dragging: true }), label()));
  slider.addEventListener('change', () => Object.assign(state, { adapting: false, dragging: false, stale: true }));
  pause.addEventListener('click', () => ((state.paused = !state.paused), label()));
  new IntersectionObserver((entries) => (state.visible = entries.at(-1)!.isIntersecting)).observe(canvas);
  new ResizeObserver(() => (state.stale = true)).observe(canvas);

  /** Gives the milliseconds that the GPU took. */
  async function frame(seconds: number): Promise<number> {
    const count = state.dragging && field ? field.bodies.orientations.count : 2 ** slider.valueAsNumber;
    const grid = gridFor(canvas, Math.min(count, mostDrawn));
    if (field?.bodies.orientations.count !== count || field.grid.columns !== grid.columns) {
      field?.bodies.destroy();
      field = { bodies: await createBodies(ctx, count, grid), grid };
      tally = { frames: 0, seconds: 0, quickest: Infinity };
      label();
    }
    const began = performance.now();
    const encoder = device.createCommandEncoder();
    if (seconds) field.bodies.advance(encoder, seconds);
    draw(encoder, field.bodies.orientations, grid);
    device.queue.submit([encoder.finish()]);
    await device.queue.onSubmittedWorkDone();
    return performance.now() - began;
  }

  function account(seconds: number, gpuMs: number): void {
    tally = { frames: tally.frames + 1, seconds: tally.seconds + seconds, quickest: Math.min(tally.quickest, gpuMs) };
    if (tally.seconds < 0.5 || state.paused) return;
    const fps = tally.frames / tally.seconds;
    byId('fps').textContent = fps.toFixed(fps < 10 ? 1 : 0);
    byId('rate').textContent = compact(fps * PRODUCTS_PER_BODY * field!.bodies.orientations.count);
    state.adapting &&= tally.quickest < EASY_FRAME_MS && slider.valueAsNumber < MOST_AUTOMATIC_POWER;
    if (state.adapting) slider.valueAsNumber += 2;
    tally = { frames: 0, seconds: 0, quickest: Infinity };
  }

  async function loop(): Promise<void> {
    for (let last = await nextFrame(); byId('problem').hidden;) {
      const now = await nextFrame();
      const seconds = (now - last) / 1000;
      last = now;
      const moving = !state.paused && state.visible && !document.hidden;
      if (state.held || !(moving || state.stale)) continue;
      state.stale = false;
      const gpuMs = await frame(moving ? seconds : 0);
      if (moving) account(seconds, gpuMs);
    }
  }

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
