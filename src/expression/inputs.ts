// What a lowered program reads.
import type { ScalarType } from '../data/arrays.js';
import { findLayout, PLAIN_LAYOUTS, type Layout, type Shape } from '../data/layouts.js';
import type { Reach, Stored } from '../data/stored.js';
import type { NumberType } from '../ir/types.js';
import type { StagedNode, UniformSource } from './node.js';

interface Elements {
  /** It is read at an index that the program computes, and within `reach` if there is one. */
  readonly gathered: boolean;
  readonly reach?: Reach;
}

export interface StoredInput extends Elements {
  readonly tag: 'stored';
  readonly source: Stored;
}

/** The scheduler puts a stored input in its place, once it has computed the node in `type`. */
export interface StagedInput extends Elements {
  readonly tag: 'staged';
  readonly source: StagedNode;
  readonly type: NumberType;
  /** It is the flags of an atomic sum, and not its values. */
  readonly isFlags?: boolean;
}

export interface UniformInput {
  readonly tag: 'uniform';
  readonly source: UniformSource;
  readonly type: ScalarType;
  /** An integer may not wrap. */
  readonly exact: boolean;
}

export type Input = StoredInput | StagedInput | UniformInput | { readonly tag: 'index'; readonly source?: undefined };

/** The layout that holds any value of a shape with nothing lost, and no more. */
export const scratchLayoutOf = (shape: Shape): Layout =>
  findLayout(shape === 'transform' ? 'affine-rows' : PLAIN_LAYOUTS[shape]);

/** All that compiled code depends on, and that the IR does not show. */
export function describeInput(input: Input): string {
  if (input.tag === 'index') return 'index';
  if (input.tag === 'uniform')
    return `uniform ${input.source.layout.name} of ${input.exact ? 'exact ' : ''}${input.type}`;
  if (input.tag === 'staged' && input.isFlags) return `flags of ${input.type}${input.gathered ? ', gathered' : ''}`;
  const [layout, type] =
    input.tag === 'stored' ? [input.source.layout.name, input.source.element.name] : [input.source.shape, input.type];
  return `${input.tag} ${layout} of ${type}${input.gathered ? ', gathered' : ''}`;
}
