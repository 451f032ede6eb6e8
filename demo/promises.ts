// A short check of the manual's accuracy promises, on the visitor's device.
import type { Context } from 'rank23';
import { CHECKS, isKept, type Finding } from '../bench/promises.js';
import { byId, create } from './dom.js';
import type { Scene } from './scene/loop.js';

/** The inputs of each family. The f64 reference for these takes about a second. */
const COUNT = 512;

const amount = (value: number, unit: Finding['unit']): string =>
  `${value.toLocaleString('en', { maximumFractionDigits: value < 100 ? 1 : 0 })} ${unit}`;

function rowOf(finding: Finding): HTMLElement {
  const { promise, worst, bound, unit } = finding;
  return create(
    'tr',
    { className: isKept(finding) ? 'kept' : 'broken' },
    create('th', { scope: 'row' }, promise),
    ...[amount(worst, unit), bound ? amount(bound, unit) : 'exact', isKept(finding) ? 'Kept' : 'Broken'].map((text) =>
      create('td', {}, text),
    ),
  );
}

function verdictOn(findings: readonly Finding[], { name, software }: Context['adapter']): string {
  const broken = findings.filter((finding) => !isKept(finding)).length;
  const where = `${name}${software ? ', a software adapter' : ''}`;
  return broken
    ? `${broken} of ${findings.length} promises did not hold on ${where}.`
    : `All ${findings.length} promises held on ${where}.`;
}

export function startPromises(ctx: Context, scene: Scene): void {
  const [start, progress] = [byId<HTMLButtonElement>('promises-start'), byId<HTMLProgressElement>('promises-progress')];
  const [status, rows] = [byId('promises-status'), byId('promises-rows')];
  const checks = Object.values(CHECKS);
  let isRunning = false;

  async function run(): Promise<string> {
    const findings: Finding[] = [];
    for (const [k, check] of checks.entries()) {
      findings.push(...(await check(ctx.compute, COUNT)));
      rows.replaceChildren(...findings.map(rowOf));
      byId('promises-table').hidden = false;
      progress.value = (k + 1) / checks.length;
    }
    return verdictOn(findings, ctx.adapter);
  }

  // The button stays enabled, so that it keeps the keyboard's focus.
  start.addEventListener('click', async () => {
    if (isRunning) return;
    isRunning = true;
    progress.value = 0;
    rows.replaceChildren();
    status.textContent = 'Checking…';
    status.textContent = await scene.hold(run).catch((error: Error) => `The check stopped: ${error.message}`);
    isRunning = false;
  });
  start.disabled = false;
}
