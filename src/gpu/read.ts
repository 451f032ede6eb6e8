// The values of any expression, for a look at them: a job that is run once, into a batch of its own.
import { ARRAYS } from '../data/arrays.js';
import { complexElementAmong, formatOf, lengthOf } from '../data/elements.js';
import { findLayout, PLAIN_LAYOUTS } from '../data/layouts.js';
import { toNode } from '../expression/arguments.js';
import { sourcesOf } from '../expression/graph.js';
import { spaceOf } from '../expression/space.js';
import { postOrder } from '../graph.js';
import { invalidOf, scalarTypeOf } from '../ir/types.js';
import type { Context } from './context-types.js';

export async function readExpression(ctx: Context, expression: unknown): Promise<unknown> {
  const node = toNode('The expression', expression);
  const batches = postOrder([node], sourcesOf).flatMap((next) => (next.tag === 'load' ? next.source : []));
  const [layout, scalarType] = [PLAIN_LAYOUTS[node.shape], scalarTypeOf(node.type)];
  const type = node.type === 'complex' ? complexElementAmong(batches) : scalarType;
  // An element that the job does not write then shows that it has no value.
  const length = (spaceOf(node).count ?? 1) * lengthOf(formatOf(findLayout(layout), type));
  const out = ctx.upload(new ARRAYS[scalarType](length).fill(invalidOf(scalarType)), { layout, type });
  try {
    const job = await ctx.prepare([node], [out]);
    job.run();
    job.destroy();
    return await out.read();
  } finally {
    out.destroy();
  }
}
