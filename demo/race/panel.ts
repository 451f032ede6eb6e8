// The race's buttons, verdict and table.
import type { Context } from 'rank23';
import { byId, compact, create } from '../dom.js';
import type { Scene } from '../scene/loop.js';
import { drawChart } from './chart.js';
import { LANES, runRace, type Heat, type Lane, type Mode } from './run.js';

const ALL = Object.keys(LANES) as Lane[];

/** The floor computes no product, so it cannot win. */
const winnerOf = (rates: Record<Lane, number>): Lane =>
  ALL.filter((lane) => lane !== 'floor').reduce((best, lane) => (rates[lane] > rates[best] ? lane : best));

function verdictOn(heat: Heat, mode: Mode): string {
  const rates = heat[mode];
  const winner = winnerOf(rates);
  const lead = winner === 'guarded' ? '' : `, ${(rates[winner] / rates.guarded).toFixed(2)}× the guarded default`;
  return `Fastest at ${heat.count.toLocaleString('en')} pairs: ${LANES[winner]}, with ${compact(rates[winner])} products/s${lead}.`;
}

function tableOf(heats: readonly Heat[], mode: Mode): HTMLElement {
  const head = create(
    'tr',
    {},
    ...['Pairs', ...Object.values(LANES)].map((text) => create('th', { scope: 'col' }, text)),
  );
  const rows = heats.map(({ count, [mode]: rates }) =>
    create(
      'tr',
      {},
      create('th', { scope: 'row' }, count.toLocaleString('en')),
      ...ALL.map((lane) => create('td', { className: lane === winnerOf(rates) ? 'best' : '' }, compact(rates[lane]))),
    ),
  );
  return create('table', {}, create('caption', {}, 'Products per second, with the winner in bold'), head, ...rows);
}

export function startRace({ device, adapter }: Context, scene: Scene): void {
  const [start, cancel, save] = ['race-start', 'race-cancel', 'race-save'].map(byId<HTMLButtonElement>);
  const [progress, status] = [byId<HTMLProgressElement>('race-progress'), byId('race-status')];
  const where = `${adapter.name}${adapter.software ? ', a software adapter that says nothing of a real GPU' : ''}`;
  let heats: Heat[] = [];
  let controller: AbortController | undefined;

  function show(): void {
    const mode = byId('race-mode').querySelector<HTMLInputElement>(':checked')!.value as Mode;
    drawChart(byId('race-chart'), heats, mode);
    byId('race-verdict').textContent = heats.length ? verdictOn(heats.at(-1)!, mode) : '';
    byId('race-table').replaceChildren(tableOf(heats, mode));
    byId('race-table').hidden = save.disabled = !heats.length;
  }

  async function run(signal: AbortSignal): Promise<void> {
    heats = [];
    show();
    status.textContent = `Racing on ${where}…`;
    try {
      for await (const heat of runRace(device, signal, (fraction) => (progress.value = fraction))) {
        heats.push(heat);
        show();
      }
      status.textContent = `Finished on ${where}. Every result matched the CPU.`;
    } catch (error) {
      status.textContent = signal.aborted ? 'Cancelled.' : `The race stopped: ${(error as Error).message}`;
      progress.value = 0;
    }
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
    const json = JSON.stringify({ version: 1, adapter, unit: 'products/s', results: heats }, null, 2);
    create('a', { href: `data:application/json,${encodeURIComponent(json)}`, download: 'rank23-race.json' }).click();
  });
  byId('race-mode').addEventListener('change', show);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', show);
  enable(start, cancel);
  show();
}
