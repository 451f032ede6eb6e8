// The race's controls. Each case keeps its last results while another is shown.
import type { Context } from 'rank23';
import { byId, create, perSecond } from '../dom.js';
import type { Scene } from '../scene/loop.js';
import type { Mode } from './case.js';
import { casesFor } from './cases/index.js';
import { drawChart } from './chart.js';
import { tableOf, verdictOn } from './results.js';
import { runRace, type Heat } from './run.js';

export function startRace({ device, adapter, tuning }: Context, scene: Scene): void {
  const cases = casesFor(adapter);
  const [start, cancel, save] = ['race-start', 'race-cancel', 'race-save'].map(byId<HTMLButtonElement>);
  const [progress, status] = [byId<HTMLProgressElement>('race-progress'), byId('race-status')];
  const where = `${adapter.name}${adapter.software ? ', a software adapter that says nothing of a real GPU' : ''}`;
  const menu = byId<HTMLSelectElement>('race-case');
  menu.append(...Object.entries(cases).map(([value, { title }]) => create('option', { value }, title)));
  const outcomes = Object.fromEntries(
    Object.keys(cases).map((name) => [
      name,
      { heats: [] as Heat[], done: 0, text: 'The scene waits while the race runs.' },
    ]),
  );
  let controller: AbortController | undefined;

  function show(): void {
    const mode = byId('race-mode').querySelector<HTMLInputElement>(':checked')!.value as Mode;
    const [raced, { heats, done, text }] = [cases[menu.value], outcomes[menu.value]];
    progress.value = done;
    if (status.textContent !== text) status.textContent = text;
    byId('race-about').textContent = raced.about;
    byId('race-chart').ariaLabel = `${perSecond(raced.unit)} by size. The table below has the figures.`;
    drawChart(byId('race-chart'), raced, heats, mode);
    byId('race-verdict').textContent = heats.length ? verdictOn(raced, heats.at(-1)!, mode) : '';
    byId('race-table').replaceChildren(tableOf(raced, heats, mode));
    byId('race-table').hidden = save.disabled = !heats.length;
  }

  async function run(signal: AbortSignal): Promise<void> {
    const outcome = Object.assign(outcomes[menu.value], { heats: [] as Heat[], done: 0, text: `Racing on ${where}…` });
    const onProgress = (fraction: number): number => (progress.value = outcome.done = fraction);
    menu.disabled = true;
    show();
    try {
      for await (const heat of runRace(device, menu.value, cases[menu.value], signal, onProgress)) {
        outcome.heats.push(heat);
        show();
      }
      outcome.text = `Finished on ${where}. Every result matched the CPU.`;
    } catch (error) {
      outcome.text = signal.aborted ? 'Cancelled.' : `The race stopped: ${(error as Error).message}`;
      outcome.done = 0;
    }
    menu.disabled = false;
    show();
  }

  /** Only one of the two buttons is ever enabled, and the keyboard's focus goes with it. */
  function enable(on: HTMLButtonElement, off: HTMLButtonElement): void {
    on.disabled = false;
    if (document.activeElement === off) on.focus({ preventScroll: true });
    off.disabled = true;
  }

  start.addEventListener('click', async () => {
    const { signal } = (controller = new AbortController());
    enable(cancel, start);
    await scene.hold(() => run(signal));
    enable(start, cancel);
  });
  cancel.addEventListener('click', () => controller?.abort());
  save.addEventListener('click', () => {
    const name = menu.value;
    const saved = {
      version: 2,
      adapter,
      variant: tuning.variant,
      case: name,
      unit: `${cases[name].unit}/s`,
      results: outcomes[name].heats,
    };
    const json = JSON.stringify(saved, null, 2);
    create('a', {
      href: `data:application/json,${encodeURIComponent(json)}`,
      download: `rank23-race-${name}.json`,
    }).click();
  });
  menu.addEventListener('change', show);
  byId('race-mode').addEventListener('change', show);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', show);
  enable(start, cancel);
  show();
}
