// Splat projection beside jax-js, written there value by value so that `jit` can fuse it.
import { jit, numpy as np } from '@jax-js/jax';
import { createContext } from 'rank23';
import { checkClose } from '../errors.js';
import { onGpu, race, ratio } from '../measure.js';
import { CAMERA, splatData, SPLATS } from '../stages.js';
import { against, milliseconds, times, type Table } from '../table.js';
import { arithmetic, type Value } from './arithmetic.js';
import { startJax } from './jax.js';
import { jaxResident } from './resident.js';

const COUNT = 2 ** 18;

function projectInJax(splats: np.Array, camera: np.Array): np.Array {
  const { add, sub, mul, div, exp, sqrt, dot, keep, release } = arithmetic();
  const [cx, cy, cz, s0, s1, s2, w, x, y, z] = Array.from({ length: 10 }, (_, k) => keep(splats.ref.slice([], k)));
  const view = Array.from({ length: 16 }, (_, k) => keep(camera.ref.slice(k)));
  const rows = [0, 1, 2].map((k) => [view[k], view[4 + k], view[8 + k]]);
  const t = rows.map((row, k) => add(dot(row, [cx, cy, cz]), view[12 + k]));
  const s = div(2, dot([w, x, y, z], [w, x, y, z]));
  const along = (p: Value, q: Value): np.Array => sub(1, mul(s, dot([p, q], [p, q])));
  const across = (p: Value, q: Value, r: Value, sign: number): np.Array =>
    mul(s, (sign > 0 ? add : sub)(mul(p, q), mul(w, r)));
  const columns = [
    [along(y, z), across(x, y, z, 1), across(x, z, y, -1)],
    [across(x, y, z, -1), along(x, z), across(y, z, x, 1)],
    [across(x, z, y, 1), across(y, z, x, -1), along(x, y)],
  ];
  const scales = [s0, s1, s2].map((value) => exp(value));
  const [u, v] = [800, 600].map((focal, k) => {
    const [gain, slope] = [div(focal, t[2]), div(t[k], t[2])];
    const row = rows[k].map((entry, j) => mul(gain, sub(entry, mul(slope, rows[2][j]))));
    return columns.map((column, j) => mul(dot(row, column), scales[j]));
  });
  const [a, b, c] = [add(dot(u, u), 0.3), dot(u, v), add(dot(v, v), 0.3)];
  const [determinant, half] = [sub(mul(a, c), mul(b, b)), mul(0.5, sub(a, c))];
  const radius = mul(3, sqrt(add(mul(0.5, add(a, c)), sqrt(dot([half, b], [half, b])))));
  const result = np.stack(
    [div(c, determinant), div(mul(-1, b), determinant), div(a, determinant), radius].map((value) => value.ref),
    1,
  );
  release();
  for (const input of [splats, camera]) input.dispose();
  return result;
}

export async function raceSplats(): Promise<Table> {
  const ctx = await createContext();
  await startJax();
  const batches = SPLATS.data(COUNT).map((values) => ctx.upload(values, { layout: 'scalar' }));
  const job = await SPLATS.prepare(
    ctx,
    batches.map(({ buffer }) => buffer),
    COUNT,
  );
  job.run();
  const expected = await batches[2].read();
  const [splats, camera] = [
    np.array(splatData(COUNT) as Float32Array<ArrayBuffer>, { shape: [COUNT, 10] }),
    np.array(CAMERA),
  ];
  const compiled = jit(projectInJax);
  const call = (): np.Array => compiled(splats.ref, camera.ref);
  const timings = await race(
    [
      onGpu('rank23', ctx.device, [job]),
      jaxResident('jax-js', call, async () => checkClose('jax-js', await call().data(), expected, 1e-4)),
    ],
    { rounds: 11 },
  );
  ctx.destroy();
  const rows = timings.map((timing, k) => [
    timing.name,
    milliseconds(timing.ms),
    k ? against(ratio(timing, timings[0]), '≥', 3) : times(1),
  ]);
  return {
    id: 'peers-splats',
    title: 'Projecting 2^18 splats, resident',
    columns: ['Library', 'ms', 'Time ÷ ours'],
    rows,
  };
}
