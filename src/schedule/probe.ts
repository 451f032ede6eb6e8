// Which shared values an expression needs, and in what type. It is lowered on trial, with a stand-in for each. So a
// value that folds away is never computed, as the energy is not for its gradient.
import type { ScalarType } from '../data/arrays.js';
import type { Stored } from '../expression/scheduler.js';
import { rewrite } from '../expression/graph.js';
import { lower } from '../expression/lower.js';
import { current, type Node } from '../expression/node.js';
import type { NumberType } from '../paper/program.js';
import { formatFor, readingAt } from '../expression/indexing.js';
import { isShared, type Shared } from '../expression/staged-nodes.js';

/** `nodes`, reading each shared value from where `placeOf` says that it is. */
export const cut = (
  nodes: readonly Node[],
  placeOf: (value: Shared) => Stored,
  adjust: (rebuilt: Node, original: Node) => Node = (rebuilt) => rebuilt,
): Node[] =>
  rewrite(
    nodes,
    (rebuilt, original) => {
      const { gathers } = original;
      if (isShared(original)) return current(placeOf(original));
      return adjust(
        gathers && isShared(gathers) ? { ...rebuilt, gathers: undefined, lower: readingAt(placeOf(gathers)) } : rebuilt,
        original,
      );
    },
    isShared,
  );

/** One that is made of constants takes the type of its use, as a number does. */
export function standInFor({ shape, kind, count }: Shared): Stored {
  const format = formatFor(shape, kind);
  return kind ? { ...format, count } : ({ layout: format.layout, count, mayNotWrap: true } as never);
}

export interface Probed {
  readonly needs: Map<Shared, ScalarType>;
  readonly steps: number;
  readonly hasLoops: boolean;
}

/** `kinds` are what the nodes are computed in. */
export function probe(nodes: readonly Node[], kinds: readonly NumberType[]): Probed {
  const standIns = new Map<Shared, Stored>();
  const trial = cut(nodes, (value) => standIns.get(value) ?? standIns.set(value, standInFor(value)).get(value)!);
  const { program, inputs } = lower(
    trial.map((own, k) => ({ ...formatFor(own.shape, kinds[k]), node: own })),
    'gpu',
  );
  const needed = inputs.filter(({ name }) => program.inputs.includes(name));
  return {
    needs: new Map(
      [...standIns].flatMap(([value, standIn]) =>
        needed.filter(({ source }) => source === standIn).map(({ word }) => [value, word]),
      ),
    ),
    steps: program.steps.length,
    hasLoops: program.steps.some(({ body }) => body),
  };
}
