// Loops on the CPU. Each writes into an array that it keeps, which is how these libraries are meant to be used.
// They are column-major, so they multiply the row-major pairs in the other order.
import { mat3 } from 'gl-matrix';
import { multiplyCpu } from 'rank23';
import { mat3 as wgpuMat3 } from 'wgpu-matrix';
import { checkClose } from '../errors.js';
import { onCalls, type Entrant } from '../measure.js';
import type { Pairs, Peer } from './peer.js';

/** A view for each matrix is made beforehand. Past this count, the views would fill the heap. */
const MOST_VIEWS = 2 ** 20;

const viewsOf = (values: Float32Array, size: number): Float32Array[] =>
  Array.from({ length: values.length / size }, (_, i) => values.subarray(size * i, size * i + size));

function glMatrixViews({ count, a, b, expected }: Pairs): Entrant {
  const out = new Float32Array(a.length);
  const [left, right, results] = [b, a, out].map((values) => viewsOf(values, 9));
  const loop = (): void => {
    for (let i = 0; i < count; i++) mat3.multiply(results[i], left[i], right[i]);
  };
  return onCalls('gl-matrix arrays/views', loop, () => checkClose('gl-matrix', out, expected));
}

function glMatrixCopies({ a, b, expected }: Pairs): Entrant {
  const out = new Float32Array(a.length);
  const [x, y] = [mat3.create(), mat3.create()];
  const loop = (): void => {
    for (let at = 0; at < out.length; at += 9) {
      for (let k = 0; k < 9; k++) {
        x[k] = b[at + k];
        y[k] = a[at + k];
      }
      mat3.multiply(x, x, y);
      for (let k = 0; k < 9; k++) out[at + k] = x[k];
    }
  };
  return onCalls('gl-matrix arrays/copies', loop, () => checkClose('gl-matrix', out, expected));
}

function wgpuMatrixViews({ count, a, b, expected }: Pairs): Entrant {
  const pad = (values: Float32Array): Float32Array =>
    new Float32Array(12 * count).map((_, k) => (k % 4 === 3 ? 0 : values[k - (k >> 2)]));
  const out = new Float32Array(12 * count);
  const [left, right, results] = [pad(b), pad(a), out].map((values) => viewsOf(values, 12));
  const loop = (): void => {
    for (let i = 0; i < count; i++) wgpuMat3.multiply(left[i], right[i], results[i]);
  };
  return onCalls('wgpu-matrix arrays', loop, () => checkClose('wgpu-matrix', out, pad(expected)));
}

export const cpu: Peer = {
  name: 'CPU loops',
  async enter(pairs) {
    const { count, a, b, expected } = pairs;
    const options = { layout: 'row-major', out: new Float32Array(a.length) } as const;
    const entrant = onCalls(
      'multiplyCpu arrays',
      () => multiplyCpu(a, b, options),
      (c) => checkClose('multiplyCpu', c, expected),
    );
    return {
      entrants: [
        entrant,
        glMatrixCopies(pairs),
        ...(count <= MOST_VIEWS ? [glMatrixViews(pairs), wgpuMatrixViews(pairs)] : []),
      ],
    };
  },
};
