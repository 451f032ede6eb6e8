// The decompositions on resident data, each beside a kernel that moves the same bytes and computes nothing.
import {
  computeCpu,
  eigen,
  generateFunction,
  inverse,
  multiplyCpu,
  polar,
  svd,
  type Batch,
  type Expression,
} from 'rank23';
import { chainGradient, operationsOf } from '../chain.js';
import { checkClose } from '../errors.js';
import { IDENTITY, randomFloats } from '../families.js';
import { compileByHand, workgroupSizes, type Source } from '../handwritten.js';
import { factorErrors, polarErrors, type FactorErrors } from '../hard.js';
import { onGpu, race, ratio, type Timing } from '../measure.js';
import { keepBest } from '../product.js';
import { withRig, type Rig } from '../rig.js';
import { against, milliseconds, times, type Table } from '../table.js';

interface Contest {
  readonly name: string;
  readonly target?: number;
  results(A: Batch): Expression[];
  check(a: Float32Array, results: Float32Array[]): void;
}

/** How many results are checked. */
const CHECKED = 4096;

function checkFactors({ reconstruction, orthogonality }: FactorErrors): void {
  if (Math.max(reconstruction, orthogonality) > 32)
    throw new Error(`The errors are ${reconstruction} and ${orthogonality}.`);
}

const CONTESTS: Contest[] = [
  {
    name: 'svd',
    target: 2.6,
    results: (A) => Object.values(svd(A)),
    check: (a, [U, S, V]) => checkFactors(factorErrors(a, { U, S, V })),
  },
  {
    name: 'polar',
    results: (A) => Object.values(polar(A)),
    check: (a, [R, P]) => checkFactors(polarErrors(a, { R, P })),
  },
  {
    name: 'eigen',
    results: (A) => Object.values(eigen(A)),
    check: (a, [S, U]) =>
      checkFactors(
        factorErrors(
          a.map((value, k) => (value + a[k - (k % 9) + 3 * (k % 3) + Math.floor((k % 9) / 3)]) / 2),
          { U, S, V: U },
        ),
      ),
  },
  {
    name: 'inverse',
    target: 1.4,
    results: (A) => [inverse(A)],
    check: (a, [X]) =>
      checkClose(
        'A·A⁻¹',
        multiplyCpu(a, X),
        a.map((_, k) => IDENTITY[k % 9]),
        1e-2,
      ),
  },
];

function floorOf(outs: readonly Batch<'matrix' | 'vector'>[]): Source {
  const isMatrix = outs.map(({ shape }) => shape === 'matrix');
  return {
    bindings: {
      a: 'array<f32, 9>',
      ...Object.fromEntries(isMatrix.map((nine, k) => [`out${k}`, `array<f32, ${nine ? 9 : 3}>`])),
    },
    outputs: outs.length,
    body: `let m = a[i]; ${isMatrix.map((nine, k) => `out${k}[i] = ${nine ? 'm' : 'array(m[0], m[4], m[8])'};`).join(' ')}`,
  };
}

async function raceContest(
  { guarded: ctx, device }: Rig,
  { name, results, check }: Contest,
  count: number,
): Promise<Timing[]> {
  const a = randomFloats(9 * count, 1);
  const A = ctx.upload(a, { layout: 'row-major' });
  const outs = results(A).map(({ shape }) =>
    ctx.allocate(count, { layout: shape === 'matrix' ? 'row-major' : 'vec3' }),
  );
  const checkOurs = async (): Promise<void> => {
    const found = await Promise.all(outs.map((out) => out.read()));
    check(
      a.subarray(0, 9 * CHECKED),
      found.map((values) => values.subarray(0, (values.length / count) * CHECKED)),
    );
  };
  const entrants = [onGpu(name, device, [await ctx.prepare(results(A), outs)], checkOurs)];
  const buffers = [A, ...outs].map(({ buffer }) => buffer);
  for (const size of workgroupSizes(device)) {
    entrants.push(onGpu(`floor/${size}`, device, [await compileByHand(device, floorOf(outs), buffers, count, size)]));
  }
  return race(entrants, { rounds: 31 });
}

export async function factorSuite(device: GPUDevice, count: number): Promise<Table> {
  const timings: Record<string, Timing[]> = {};
  const rows: string[][] = [];
  for (const contest of CONTESTS) {
    const { name, target } = contest;
    timings[name] = await withRig(device, (rig) => raceContest(rig, contest, count));
    const { floor, [name]: ours } = keepBest(timings[name]);
    const overFloor = target ? against(ratio(ours, floor), '≤', target) : times(ratio(ours, floor));
    rows.push([`\`${name}\``, milliseconds(ours.ms), (count / ours.ms / 1e3).toFixed(1), overFloor]);
  }
  return {
    id: 'factors',
    title: 'Decompositions, resident',
    columns: ['Word', 'ms', 'M a second', 'Time ÷ floor'],
    rows,
    timings,
  };
}

const CHAIN_STEPS = [1, 8];

async function raceChains({ guarded: ctx, device }: Rig, count: number): Promise<Timing[]> {
  const inputs = {
    F: randomFloats(9 * count, 1).map((value, k) => IDENTITY[k % 9] + 0.2 * value),
    W: randomFloats(9 * count, 2),
  };
  const [F, W] = [ctx.upload(inputs.F), ctx.upload(inputs.W)];
  const first = (values: Float32Array): Float64Array => Float64Array.from(values.subarray(0, 9 * 64));
  const entrants = [];
  for (const steps of CHAIN_STEPS) {
    const [slope, out] = [chainGradient(steps), ctx.allocate(count)];
    const exact = computeCpu(slope, { F: first(inputs.F), W: first(inputs.W) });
    const check = async (): Promise<void> => checkClose('The gradient', first(await out.read()), exact, 1e-3);
    entrants.push(onGpu(`${steps}`, device, [await ctx.prepare(slope({ F, W }), out)], check));
  }
  return race(entrants, { rounds: 11 });
}

export async function chainSuite(device: GPUDevice, count: number): Promise<Table> {
  const all = await withRig(device, (rig) => raceChains(rig, count / 16));
  const sizes = CHAIN_STEPS.map((steps) => operationsOf(generateFunction({ formula: chainGradient(steps) })));
  return {
    id: 'chain',
    title: 'The gradient through steps of F ← U·clamp(S)·Vᵀ',
    columns: ['Steps', 'Operations', '÷ one step', 'ms', 'Time ÷ one step'],
    rows: all.map((timing, k) => [
      timing.name,
      `${sizes[k]}`,
      k ? against(sizes[k] / sizes[0], '≤', 12) : times(1),
      milliseconds(timing.ms),
      times(ratio(timing, all[0])),
    ]),
    timings: { all },
  };
}
