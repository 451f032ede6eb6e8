// How everything is timed, in the benchmarks and in the demo. Entrants take turns within each round,
// so that a machine that changes speed affects all alike, and ratios are taken round by round.

export interface Entrant {
  readonly name: string;
  /** Does the work `repeats` times, and settles when it is finished. It may give its own milliseconds. */
  run(repeats: number): Promise<number | void> | void;
  /** Throws if the last run's result is wrong. */
  check?(): Promise<void> | void;
}

export interface Timing {
  readonly name: string;
  /** The median of `samples`, which are milliseconds for one repeat, one for each round. */
  readonly ms: number;
  readonly samples: readonly number[];
}

export interface RaceOptions {
  rounds?: number;
  /** Runs before the first that counts. */
  warmUps?: number;
  /** Work is repeated until a sample is this long, so that a coarse clock does no harm. */
  leastMs?: number;
  signal?: AbortSignal;
  onProgress?: (fraction: number) => void;
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((x, y) => x - y);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The time of `x` over the time of `y`. */
export const ratio = (x: Timing, y: Timing): number => median(x.samples.map((ms, round) => ms / y.samples[round]));

/** The bounds of the middle half of the rounds' ratios. */
export function quartilesOfRatio(x: Timing, y: Timing): number[] {
  const sorted = x.samples.map((ms, round) => ms / y.samples[round]).toSorted((p, q) => p - q);
  return [1, 3].map((quarters) => sorted[Math.round(((sorted.length - 1) * quarters) / 4)]);
}

export const fastest = (timings: readonly Timing[]): Timing =>
  timings.reduce((best, next) => (next.ms < best.ms ? next : best));

export async function race(entrants: readonly Entrant[], options: RaceOptions = {}): Promise<Timing[]> {
  const { rounds = 21, warmUps = 2, leastMs = 20, signal, onProgress } = options;
  const lanes = entrants.map((entrant) => ({ entrant, repeats: 1, samples: [] as number[] }));
  type Lane = (typeof lanes)[number];
  const time = async ({ entrant, repeats }: Lane): Promise<number> => {
    signal?.throwIfAborted();
    const began = performance.now();
    return (await entrant.run(repeats)) ?? performance.now() - began;
  };
  /** Milliseconds for one repeat, from a sample that is long enough. */
  const measure = async (lane: Lane, least: number): Promise<number> => {
    for (;;) {
      const ms = await time(lane);
      if (ms >= least) return ms / lane.repeats;
      lane.repeats *= ms < least / 8 ? 8 : 2;
    }
  };
  let steps = 0;
  const step = (): void => onProgress?.(++steps / (lanes.length * (rounds + 1)));
  for (const lane of lanes) {
    await time(lane);
    await lane.entrant.check?.();
    for (let k = 0; k < warmUps; k++) await measure(lane, leastMs);
    step();
  }
  for (let round = 0; round < rounds; round++) {
    // Each round starts one later, and every other runs backwards, so that nobody always follows the same entrant.
    const order = lanes.map((_, k) => lanes[(k + round) % lanes.length]);
    for (const lane of round % 2 ? order.toReversed() : order) {
      lane.samples.push(await measure(lane, leastMs / 2));
      step();
    }
  }
  return lanes.map(({ entrant, samples }) => ({ name: entrant.name, ms: median(samples), samples }));
}

/** An entrant that records GPU work. Its time runs from the first recording until the queue is idle. */
export function onGpu(
  name: string,
  device: GPUDevice,
  jobs: readonly { encode(pass: GPUComputePassEncoder): void }[],
  check?: Entrant['check'],
): Entrant {
  return {
    name,
    check,
    async run(repeats) {
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      for (let k = 0; k < repeats; k++) for (const job of jobs) job.encode(pass);
      pass.end();
      device.queue.submit([encoder.finish()]);
      await device.queue.onSubmittedWorkDone();
    },
  };
}

/** An entrant that repeats a call, and checks what the first one gave. */
export function onCalls<T>(
  name: string,
  call: () => Promise<T> | T,
  check: (result: T) => Promise<void> | void,
): Entrant {
  let first: { result: T } | undefined;
  let checked = false;
  return {
    name,
    async run(repeats) {
      for (let k = 0; k < repeats; k++) {
        const result = await call();
        if (!checked) first = { result };
      }
    },
    async check() {
      await check(first!.result);
      [first, checked] = [undefined, true];
    },
  };
}
