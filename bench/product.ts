// The plain product on resident data: our kernels, WGSL's own product, and the floor.
import { add, mul, multiplyCpu } from 'rank23';
import { checkClose } from './errors.js';
import { randomFloats } from './families.js';
import { compileByHand, pairwise, workgroupSizes } from './handwritten.js';
import { fastest, onGpu, type Entrant, type Timing } from './measure.js';
import { METHOD_NAMES, type Rig } from './rig.js';

export type ProductLayout = 'packed' | 'padded';

export interface Problem {
  readonly layout: ProductLayout;
  readonly count: number;
  readonly a: Float32Array;
  readonly b: Float32Array;
  readonly expected: Float32Array;
}

export function makeProblem(count: number, layout: ProductLayout = 'packed'): Problem {
  const [a, b] = [1, 2].map((seed) => randomFloats(count * (layout === 'packed' ? 9 : 12), seed));
  if (layout === 'padded') for (let k = 3; k < a.length; k += 4) a[k] = b[k] = 0;
  return { layout, count, a, b, expected: multiplyCpu(a, b, { layout }) };
}

/**
 * Entrants over the same three buffers. Rivals enter at each workgroup size, as 'floor/64' and so on,
 * and `keepBest` picks their best. Our own A + B is one more candidate for the floor.
 */
export async function residentEntrants(
  rig: Rig,
  problem: Problem,
  sizes: number[] = workgroupSizes(rig.device),
): Promise<Entrant[]> {
  const { device, guarded } = rig;
  const { layout, count, a, b, expected } = problem;
  const [A, B, C] = [guarded.upload(a, { layout }), guarded.upload(b, { layout }), guarded.allocate(count, { layout })];
  const buffers = [A.buffer, B.buffer, C.buffer];
  const sums = a.map((value, k) => value + b[k]);
  const entrants: Entrant[] = [];
  const enter = (name: string, job: { encode(pass: GPUComputePassEncoder): void }): void => {
    const check = async (): Promise<void> => {
      checkClose(name, await C.read(), name.startsWith('floor') ? sums : expected);
      // So that the next entrant cannot pass on this one's result.
      C.write(b);
    };
    entrants.push(onGpu(name, device, [job], check));
  };
  for (const name of METHOD_NAMES) {
    const [x, y, z] = buffers.map((buffer) => rig[name].wrap(buffer, { layout, count }));
    enter(name, await rig[name].prepare(mul(x, y), z));
  }
  for (const size of sizes) {
    enter(`wgsl/${size}`, await compileByHand(device, pairwise('*', layout), buffers, count, size));
    enter(`floor/${size}`, await compileByHand(device, pairwise('+', layout), buffers, count, size));
  }
  enter('floor/add', await guarded.prepare(add(A, B), C));
  return entrants;
}

/** The best timing under each name, where 'floor/64' and 'floor/256' are both 'floor'. */
export function keepBest(timings: readonly Timing[]): Record<string, Timing> {
  const family = ({ name }: Timing): string => name.split('/')[0];
  return Object.fromEntries(
    timings.map((timing) => [family(timing), fastest(timings.filter((other) => family(other) === family(timing)))]),
  );
}
