import { mul, multiplyCpu, transpose } from 'rank23';
import { checkClose } from '../errors.js';
import { compileByHand, workgroupSizes } from '../handwritten.js';
import { onGpu, race, ratio, type Entrant, type Timing } from '../measure.js';
import { keepBest, makeProblem } from '../product.js';
import { RECIPES, type Recipe } from '../recipes.js';
import { withRig, type Rig } from '../rig.js';
import { STAGES } from '../stages.js';
import { against, milliseconds, type Table } from '../table.js';

/** R·I·Rᵀ with a general I, so that it is two whole products. */
export function fusionSuite(device: GPUDevice, count: number): Promise<Table> {
  return withRig(device, async (rig) => {
    const { a, b, expected: halfway } = makeProblem(count);
    const expected = multiplyCpu(
      halfway,
      a.map((_, k) => a[k - (k % 9) + 3 * (k % 3) + Math.floor((k % 9) / 3)]),
    );
    const entrants: Entrant[] = [];
    for (const name of ['guarded', 'bare'] as const) {
      const ctx = rig[name];
      const [R, I, T, W] = [ctx.upload(a), ctx.upload(b), ctx.allocate(count), ctx.allocate(count)];
      const check = async (): Promise<void> => {
        checkClose(name, await W.read(), expected, 1e-4);
        W.write(a);
      };
      entrants.push(
        onGpu(`${name}, fused`, device, [await ctx.prepare(mul(R, I, transpose(R)), W)], check),
        onGpu(
          `${name}, apart`,
          device,
          [await ctx.prepare(mul(R, I), T), await ctx.prepare(mul(T, transpose(R)), W)],
          check,
        ),
      );
    }
    const all = await race(entrants, { rounds: 41 });
    const rows = [0.7, 0.6].map((target, k) => {
      const [fused, apart] = all.slice(2 * k);
      return [
        fused.name.split(',')[0],
        milliseconds(fused.ms),
        milliseconds(apart.ms),
        against(ratio(fused, apart), '≤', target),
      ];
    });
    return {
      id: 'fusion',
      title: 'R·I·Rᵀ',
      columns: ['Kernel', 'Fused, ms', 'Two dispatches, ms', 'Fused ÷ two'],
      rows,
      timings: { all },
    };
  });
}

/** Every entrant must leave in the outputs what the first, a hand-written one, leaves there. */
async function raceRecipe(rig: Rig, { source, data, prepare, byGradient }: Recipe, count: number): Promise<Timing[]> {
  const { device } = rig;
  const arrays = data(count);
  const batches = arrays.map((values) => rig.guarded.upload(values, { layout: 'scalar' }));
  const buffers = batches.map(({ buffer }) => buffer);
  const expected: Float32Array[] = [];
  const check = (name: string) => async (): Promise<void> => {
    for (let k = arrays.length - (source.outputs ?? 1); k < arrays.length; k++) {
      const found = await batches[k].read();
      checkClose(name, found, (expected[k] ??= found), 1e-4);
    }
  };
  const jobs = [
    ...(await Promise.all(
      workgroupSizes(device).map(
        async (size) => [`hand/${size}`, await compileByHand(device, source, buffers, count, size)] as const,
      ),
    )),
    ['direct', await prepare(rig.direct, buffers, count)] as const,
    ['guarded', await prepare(rig.guarded, buffers, count)] as const,
  ];
  const derivatives = [];
  for (const method of byGradient ? (['direct', 'guarded'] as const) : []) {
    derivatives.push([`${method} gradient`, await byGradient!(rig[method], buffers, count)] as const);
  }
  const entrants = [...jobs, ...derivatives].map(([name, job]) => onGpu(name, device, [job]));
  // Checked apart from the race, because an update in place needs its first state back each time.
  for (const entrant of entrants) {
    batches.forEach((batch, k) => batch.write(arrays[k]));
    await entrant.run(1);
    await check(entrant.name)();
  }
  return race(entrants, { rounds: 41 });
}

async function raceAll(
  device: GPUDevice,
  recipes: readonly Recipe[],
  count: number,
  id: string,
  byDefault: number,
): Promise<Table> {
  const timings: Record<string, Timing[]> = {};
  for (const recipe of recipes) timings[recipe.name] = await withRig(device, (rig) => raceRecipe(rig, recipe, count));
  const rows = Object.entries(timings).flatMap(([name, all]) => {
    const { hand, direct, guarded, ...others } = keepBest(all);
    const row = [
      name,
      milliseconds(hand.ms),
      against(ratio(direct, hand), '≤', 1.1),
      against(ratio(guarded, hand), '≤', byDefault),
    ];
    if (!others['direct gradient']) return [row];
    const overDerived = [direct, guarded].map((derived) =>
      against(ratio(others[`${derived.name} gradient`], derived), '≤', 1.3),
    );
    return [row, ['… by `gradient`, ÷ the row above', '', ...overDerived]];
  });
  return {
    id,
    title: `The ${id}`,
    columns: ['Recipe', 'By hand, ms', 'Direct ÷ by hand', 'Default ÷ by hand'],
    rows,
    timings,
  };
}

export const recipeSuite = (device: GPUDevice, count: number): Promise<Table> =>
  raceAll(device, RECIPES, count, 'recipes', 1.8);

export const stageSuite = (device: GPUDevice, count: number): Promise<Table> =>
  raceAll(device, STAGES, count / 4, 'stages', 1.3);
