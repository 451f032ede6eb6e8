// The race itself, on the measuring code of `npm run bench`.
import { race } from '../../bench/measure.js';
import { keepBest } from '../../bench/product.js';
import { withRig } from '../../bench/rig.js';
import type { CpuEntrant, Mode, RaceCase } from './case.js';
import type { Order } from './worker.js';

/** Each lane's units per second at one size. */
export type Heat = { size: number } & Record<Mode, Record<string, number>>;

function cpuEntrant(worker: Worker, name: string): CpuEntrant {
  const ask = <T>(order: Order): Promise<T> =>
    new Promise((resolve, reject) => {
      const done = new AbortController();
      worker.addEventListener('message', ({ data }) => (done.abort(), resolve(data)), done);
      worker.addEventListener('error', () => reject(new Error('The worker for the CPU loop failed.')), done);
      worker.postMessage(order, []);
    });
  return async (inputs, check) => {
    await ask({ load: name, inputs });
    return { name: 'cpu', run: (repeats) => ask({ repeats }), check: async () => check(await ask({ result: true })) };
  };
}

/** Races a case, one size after another. The worker finds it by its name. */
export async function* runRace(
  device: GPUDevice,
  name: string,
  { sizes, lanes, entrants, work }: RaceCase,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): AsyncGenerator<Heat> {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  try {
    for (const [index, size] of sizes.entries()) {
      const timings = await withRig(device, async (rig) =>
        race(await entrants(rig, size, cpuEntrant(worker, name)), {
          rounds: 5,
          warmUps: 1,
          signal,
          onProgress: (part) => onProgress((index + part) / sizes.length),
        }),
      );
      const best = keepBest(timings);
      const rates = (prefix: string): Record<string, number> =>
        Object.fromEntries(
          Object.keys(lanes).map((lane) => [lane, (1000 * work(size)) / (best[prefix + lane] ?? best[lane]).ms]),
        );
      yield { size, resident: rates(''), transfers: rates('transfers ') };
    }
  } finally {
    worker.terminate();
  }
}
