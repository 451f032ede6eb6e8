// The race itself, on the measuring code of `npm run bench`.
import { mul, type Context } from 'rank23';
import { checkClose } from '../../bench/errors.js';
import { compileByHand, pairwise, workgroupSizes } from '../../bench/handwritten.js';
import { onCalls, onGpu, race, type Entrant } from '../../bench/measure.js';
import { keepBest, makeProblem, residentEntrants, type Problem } from '../../bench/product.js';
import { withRig, type Rig } from '../../bench/rig.js';
import type { Order } from './worker.js';

export const LANES = {
  guarded: 'rank23, guarded',
  bare: 'rank23, bare',
  wgsl: 'WGSL’s a * b',
  cpu: 'CPU loop',
  floor: 'Memory floor',
};
export type Lane = keyof typeof LANES;
export type Mode = 'resident' | 'transfers';

/** Products per second at one batch size. */
export type Heat = { count: number } & Record<Mode, Record<Lane, number>>;

export const COUNTS: number[] = [10, 12, 14, 16, 18, 20].map((power) => 2 ** power);

/** The default kernel's products per second on resident data, in about half a second. */
export function quickRate({ device, adapter }: Context): Promise<number> {
  return withRig(device, async ({ guarded }) => {
    const { count, a, b, expected } = makeProblem(adapter.software ? 2 ** 18 : 2 ** 20);
    const C = guarded.allocate(count);
    const job = await guarded.prepare(mul(guarded.upload(a), guarded.upload(b)), C);
    const [{ ms }] = await race(
      [onGpu('guarded', device, [job], async () => checkClose('rank23', await C.read(), expected))],
      { rounds: 5 },
    );
    return (1000 * count) / ms;
  });
}

async function cpuEntrant(worker: Worker, { a, b, expected }: Problem): Promise<Entrant> {
  const ask = <T>(order: Order): Promise<T> =>
    new Promise((resolve, reject) => {
      const done = new AbortController();
      worker.addEventListener('message', ({ data }) => (done.abort(), resolve(data)), done);
      worker.addEventListener('error', () => reject(new Error('The worker for the CPU loop failed.')), done);
      worker.postMessage(order, []);
    });
  await ask({ load: [a, b] });
  return {
    name: 'cpu',
    run: (repeats) => ask({ repeats }),
    check: async () => checkClose('The CPU loop', await ask({ result: true }), expected),
  };
}

/** Arrays in and out. We stream; the hand-written kernels write, dispatch and read, in buffers that they keep. */
async function transferEntrants(rig: Rig, { count, a, b, expected }: Problem, size: number): Promise<Entrant[]> {
  const { device, guarded } = rig;
  const [A, B, C] = [0, 1, 2].map(() => guarded.allocate(count));
  const entrants = (['guarded', 'bare'] as const).map((name) =>
    onCalls(
      `transfers ${name}`,
      () => rig[name].multiply(a, b),
      (c) => checkClose(name, c, expected),
    ),
  );
  for (const [name, operator] of [
    ['wgsl', '*'],
    ['floor', '+'],
  ] as const) {
    const kernel = onGpu(name, device, [
      await compileByHand(device, pairwise(operator, 'packed'), [A.buffer, B.buffer, C.buffer], count, size),
    ]);
    const call = async (): Promise<Float32Array> => {
      A.write(a);
      B.write(b);
      return (await Promise.all([kernel.run(1), C.read()]))[1];
    };
    entrants.push(
      onCalls(`transfers ${name}`, call, (c) =>
        checkClose(name, c, operator === '*' ? expected : a.map((value, k) => value + b[k])),
      ),
    );
  }
  return entrants;
}

export async function* runRace(
  device: GPUDevice,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): AsyncGenerator<Heat> {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  const size = workgroupSizes(device).at(-1)!;
  try {
    for (const [index, count] of COUNTS.entries()) {
      const best = await withRig(device, async (rig) => {
        const problem = makeProblem(count);
        const cpu = await cpuEntrant(worker, problem);
        const resident = (await residentEntrants(rig, problem, [size])).filter(({ name }) => name !== 'direct');
        const entrants = [...resident, ...(await transferEntrants(rig, problem, size)), cpu];
        return keepBest(
          await race(entrants, {
            rounds: 5,
            warmUps: 1,
            signal,
            onProgress: (part) => onProgress((index + part) / COUNTS.length),
          }),
        );
      });
      const rates = (prefix: string): Record<Lane, number> =>
        Object.fromEntries(
          Object.keys(LANES).map((lane) => [lane, (1000 * count) / (best[prefix + lane] ?? best.cpu).ms]),
        ) as Record<Lane, number>;
      yield { count, resident: rates(''), transfers: rates('transfers ') };
    }
  } finally {
    worker.terminate();
  }
}
