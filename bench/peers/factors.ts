// The decompositions beside other libraries', on resident data, each with its error.
import { jit, numpy as np } from '@jax-js/jax';
import {
  computeCpu,
  createContext,
  eigen,
  formula,
  inverse,
  svd,
  type Batch,
  type Context,
  type Expression,
} from 'rank23';
import { randomFloats } from '../families.js';
import { elementOf, factorErrors, relativeError } from '../hard.js';
import { onGpu, race, ratio, type Entrant } from '../measure.js';
import { against, milliseconds, times, type Table } from '../table.js';
import { startJax } from './jax.js';
import { jaxResident } from './resident.js';
import { taichiSvd } from './taichi.js';

const COUNT = 2 ** 16;
const CHECKED = 4096;
const U = 2 ** -24;

/** An entrant that also takes new matrices, and gives its results for them. They stay as its data. */
interface Contender extends Entrant {
  results(a: Float32Array<ArrayBuffer>): Promise<ArrayLike<number>[]>;
  readonly target?: number;
}

async function ours(ctx: Context, word: (A: Batch) => Expression[]): Promise<Contender> {
  const A = ctx.allocate(COUNT, { layout: 'row-major' });
  const outs = word(A).map(({ shape }) => ctx.allocate(COUNT, { layout: shape === 'matrix' ? 'row-major' : 'vec3' }));
  const job = await ctx.prepare(word(A), outs);
  return {
    ...onGpu('rank23', ctx.device, [job]),
    results(a) {
      A.write(a);
      job.run();
      return Promise.all(outs.map((out) => out.read()));
    },
  };
}

/** `arrange` puts its results in our order. It is not timed. */
function jaxContender(
  word: (A: np.Array) => np.Array[],
  arrange: (results: np.Array[]) => np.Array[],
  target?: number,
): Contender {
  let A: np.Array;
  return {
    ...jaxResident('jax-js', () => word(A.ref)),
    target,
    results(a) {
      A?.dispose();
      A = np.array(a, { shape: [COUNT, 3, 3] });
      return Promise.all(arrange(word(A.ref)).map((result) => result.data()));
    },
  };
}

const inverted = formula({ A: 'matrix' }, ({ A }) => inverse(A));

/** The median error, since the worst of random matrices only tells how near one came to singular. */
function inverseError(a: Float32Array, [X]: ArrayLike<number>[]): number {
  const exact = computeCpu(inverted, { A: Float64Array.from(a) });
  const errors = Array.from({ length: CHECKED }, (_, i) => relativeError(elementOf(X, i), elementOf(exact, i)) / U);
  return errors.toSorted((x, y) => x - y)[CHECKED / 2];
}

export async function raceFactors(): Promise<Table> {
  const ctx = await createContext();
  await startJax();
  const general = randomFloats(9 * COUNT, 1) as Float32Array<ArrayBuffer>;
  const symmetric = general.map(
    (_, k) => general[k - (k % 9) + Math.min(k % 9, 3 * (k % 3) + Math.floor((k % 9) / 3))],
  );
  const taichi = await taichiSvd(COUNT);
  const contests = [
    {
      name: 'SVD',
      data: general,
      errorOf: (a: Float32Array, [left, S, V]: ArrayLike<number>[]) =>
        factorErrors(a, { U: left, S, V }).reconstruction,
      contenders: [
        await ours(ctx, (A) => Object.values(svd(A))),
        { ...taichi, target: 1.5, results: async (a: Float32Array) => Object.values(await taichi.factor(a)) },
        jaxContender(
          jit((A: np.Array) => np.linalg.svd(A)),
          ([left, S, Vt]) => [left, S, np.matrixTranspose(Vt)],
          10,
        ),
      ],
    },
    {
      name: 'Eigen',
      data: symmetric,
      errorOf: (a: Float32Array, [S, V]: ArrayLike<number>[]) => factorErrors(a, { U: V, S, V }).reconstruction,
      contenders: [
        await ours(ctx, (A) => Object.values(eigen(A))),
        jaxContender(
          jit((A: np.Array) => np.linalg.eigh(A)),
          (all) => all,
        ),
      ],
    },
    {
      name: 'Inverse',
      data: general,
      errorOf: inverseError,
      // Its inverse throws under `jit`.
      contenders: [
        await ours(ctx, (A) => [inverse(A)]),
        jaxContender(
          (A) => [np.linalg.inv(A)],
          (all) => all,
        ),
      ],
    },
  ];
  const rows: string[][] = [];
  for (const { name, data, errorOf, contenders } of contests) {
    const errors: string[][] = [];
    for (const contender of contenders) {
      const ofPeer: string[] = [];
      // The ordinary data comes last, and stays for the race.
      for (const a of [data.map((value) => 1e-4 * value), data]) {
        const error = errorOf(a.subarray(0, 9 * CHECKED), await contender.results(a));
        ofPeer.unshift(error < 1e4 ? error.toFixed(error < 10 ? 1 : 0) : error.toExponential(0).replace('+', ''));
      }
      errors.push(ofPeer);
    }
    const timings = await race(contenders, { rounds: 5, warmUps: 1 });
    timings.forEach((timing, k) => {
      const [slower, { target }] = [ratio(timing, timings[0]), contenders[k]];
      rows.push([
        name,
        timing.name,
        milliseconds(timing.ms),
        target ? against(slower, '≥', target) : times(slower),
        ...errors[k],
      ]);
    });
  }
  ctx.destroy();
  const columns = ['Task', 'Library', 'ms', 'Time ÷ ours', 'Error in u', 'At scale 10⁻⁴'];
  return { id: 'peers-factors', title: 'Decompositions of 2^16 matrices, resident', columns, rows };
}
