// The plain 3×3 product: our kernels, WGSL's own, a CPU loop, and the floor.
import { mul, multiplyCpu } from 'rank23';
import { checkClose } from '../../../bench/errors.js';
import { compileByHand, pairwise, workgroupSizes } from '../../../bench/handwritten.js';
import { onCalls, onGpu, type Entrant } from '../../../bench/measure.js';
import { makeProblem, residentEntrants, type Problem } from '../../../bench/product.js';
import type { Rig } from '../../../bench/rig.js';
import type { RaceCase } from '../case.js';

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

/** The guarded product with each kind of access, whichever is the default here. */
async function accessEntrants(rig: Rig, { count, a, b, expected }: Problem): Promise<Entrant[]> {
  const [A, B, C] = [a, b, b].map((values) => rig.guarded.upload(values));
  const entrants: Entrant[] = [];
  for (const access of ['direct', 'tiled'] as const) {
    const ctx = await rig.context({ variant: { ...rig.guarded.tuning.variant, access } });
    const [x, y, z] = [A, B, C].map(({ buffer }) => ctx.wrap(buffer, { count }));
    const name = `${access}Access`;
    const check = (c: Float32Array): void => checkClose(name, c, expected);
    entrants.push(
      onGpu(name, rig.device, [await ctx.prepare(mul(x, y), z)], async () => {
        check(await C.read());
        // So that the other cannot pass on this one's result.
        C.write(b);
      }),
      onCalls(`transfers ${name}`, () => ctx.multiply(a, b), check),
    );
  }
  return entrants;
}

export const productCase: RaceCase = {
  title: '3×3 product',
  about:
    'A product moves 108 bytes for 82 operations, so memory sets the pace, and 23 multiplications need not beat 27. The floor is a kernel that only adds the same buffers.',
  unit: 'products',
  sizes: [10, 12, 14, 16, 18, 20].map((power) => 2 ** power),
  axis: 'Pairs in the batch',
  describe: (count) => `${count.toLocaleString('en')} pairs`,
  work: (count) => count,
  lanes: {
    guarded: { label: 'rank23, guarded', colour: 'guarded' },
    bare: { label: 'rank23, bare', colour: 'bare' },
    // In software a tile takes tens of times as long, which says nothing of a GPU.
    directAccess: { label: 'Guarded, direct access', colour: 'direct', needsHardware: true },
    tiledAccess: { label: 'Guarded, tiled access', colour: 'tiled', needsHardware: true },
    wgsl: { label: 'WGSL’s a * b', colour: 'wgsl' },
    cpu: { label: 'CPU loop', colour: 'cpu' },
    floor: { label: 'Memory floor', colour: 'floor', yardstick: true },
  },

  async entrants(rig, count, cpu) {
    const problem = makeProblem(count);
    const size = workgroupSizes(rig.device).at(-1)!;
    return [
      ...(await residentEntrants(rig, problem, [size])).filter(({ name }) => name !== 'direct'),
      ...(await transferEntrants(rig, problem, size)),
      ...(rig.guarded.adapter.software ? [] : await accessEntrants(rig, problem)),
      await cpu<Float32Array>([problem.a, problem.b], (c) => checkClose('The CPU loop', c, problem.expected)),
    ];
  },

  onCpu([a, b]) {
    const out = new Float32Array(a.length);
    return () => multiplyCpu(a, b, { out });
  },
};
