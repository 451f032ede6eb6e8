// Scatter-adds that store no terms: those from a loop, and those with a resolution.
import { checkOptions, show } from '../check.js';
import { fail } from '../errors.js';
import { toNode } from '../expression/arguments.js';
import { over } from '../expression/build.js';
import { checkIndexable, toIndices } from '../expression/gather.js';
import { buildBody, OpenLoop, reductionOf } from '../expression/loops.js';
import type { AtomicSumNode, Node } from '../expression/node.js';
import { domainOf } from '../expression/space.js';
import { indexOrNone } from '../expression/validity.js';
import { isInteger } from '../ir/types.js';
import { SCHEDULER } from '../schedule/scheduler.js';

export interface ScatterAddOptions {
  by?: unknown;
  count?: unknown;
  resolution?: unknown;
}

/** Both the resolution and its reciprocal are normal numbers in f32, with room to spare. */
function checkResolution(resolution: unknown, { type }: Node): number {
  if (typeof resolution !== 'number' || !(resolution >= 2 ** -100 && resolution <= 2 ** 100)) {
    fail(
      'range',
      `resolution is ${show(resolution)}, and must be a number from 2⁻¹⁰⁰ to 2¹⁰⁰. Pass the step that each term is rounded to, such as 2 ** -20.`,
    );
  }
  if (isInteger(type))
    fail('type', `resolution is for floats, and the terms are ${type}, which add exactly. Leave it out.`);
  return resolution;
}

/** In each iteration, each element adds what `body` gives to the target that `by` gives. */
export function scatterAddFromLoop(range: unknown, body: unknown, options: ScatterAddOptions): AtomicSumNode {
  checkOptions(options, ['by', 'count', 'resolution']);
  const { by } = options;
  if (by === undefined) {
    fail('option', 'count and resolution belong to a scatter-add. Pass by too, which gives the target of each term.');
  }
  const count = checkIndexable('count, the number of targets,', options.count);
  const loop = new OpenLoop('sum', range, body, SCHEDULER);
  const ofCounter = (given: unknown): unknown =>
    typeof given === 'function' ? buildBody(() => given(loop.counter)) : given;
  const terms = toNode('What the body of sum gives', ofCounter(body));
  const index = toIndices('by', ofCounter(by), count);
  const resolution = options.resolution === undefined ? undefined : checkResolution(options.resolution, terms);
  const whole = loop.close([terms, index], reductionOf('sum', terms));
  return {
    tag: 'atomicSum',
    name: 'sum',
    shape: terms.shape,
    ...over([terms, indexOrNone(index), loop.counter]),
    type: terms.type ?? (resolution ? 'f32' : undefined),
    domain: { ...domainOf('What a scatter-add sums', [whole]), terms: [whole] },
    count,
    resolution,
  };
}
