import { createContext, Rank23Error } from 'rank23';
import { startAccuracy } from './accuracy.js';
import { byId, compact } from './dom.js';
import { showFormula } from './formula.js';
import { quickRate } from './headline.js';
import { showProblem } from './problem.js';
import { startPromises } from './promises.js';
import { startRace } from './race/panel.js';
import { startScene } from './scene/loop.js';
import { startShaderView } from './shader.js';

async function start(): Promise<void> {
  const ctx = await createContext();
  void ctx.device.lost.then(({ message }) => showProblem(new Rank23Error('device-lost', message)));
  const { name, software } = ctx.adapter;
  byId('adapter').textContent = software ? `${name}: a software adapter, so these figures are your CPU’s` : name;
  const scene = await startScene(ctx);
  byId('headline-rate').textContent = compact(await scene.hold(() => quickRate(ctx)));
  startRace(ctx, scene);
  startPromises(ctx, scene);
  await startAccuracy(ctx.device);
}

showFormula();
startShaderView();
start().catch(showProblem);

// Only the static site has the manual.
if (import.meta.env.DEV) document.querySelector('a[href*="manual"]')!.remove();
