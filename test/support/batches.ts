// What the cases that are written as small tables of numbers share.
import { same } from '../gpu/harness.js';

export const NONE = 2 ** 32 - 1;
export const SCALAR = { layout: 'scalar' };

/** A case that is given ways to upload f32, u32 and i32 scalars, and to check jobs whose outputs start as 9s. */
const withBatches = (body) => async (t) => {
  const ctx = await t.context();
  const [F, U, I] = [Float32Array, Uint32Array, Int32Array].map(
    (Type) =>
      (...values) =>
        ctx.upload(Type.from(values), SCALAR),
  );
  const run = async (work, out, options) => (await ctx.prepare(work, out, options)).run();

  /** Each row is an expression and its values. All are outputs of one job. */
  async function together(rows, options) {
    const outs = rows.map(([, values]) => (values instanceof Uint32Array ? U : F)(...values.map(() => 9)));
    await run(
      rows.map(([expression]) => expression),
      outs,
      options,
    );
    for (const [k, [, values]] of rows.entries()) same(await outs[k].read(), values, `output ${k}`);
  }
  const gives = (expression, values, options) => together([[expression, values]], options);
  await body({ ctx, F, U, I, run, gives, together });
};

export const casesWithBatches = (cases) =>
  Object.fromEntries(Object.entries(cases).map(([name, body]) => [name, withBatches(body)]));
