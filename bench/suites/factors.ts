// The decompositions on resident data, each beside a kernel that moves the same bytes and computes nothing.
import { eigen, inverse, multiplyCpu, polar, svd, type Batch, type Expression } from 'rank23';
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
