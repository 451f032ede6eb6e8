import type { RaceCase } from '../case.js';
import { largeCase } from './large.js';
import { productCase } from './product.js';
import { svdCase } from './svd.js';

/** In the order of the menu. */
export const CASES: Readonly<Record<string, RaceCase>> = {
  product: productCase,
  svd: svdCase,
  large: largeCase,
};

/** The cases with the lanes that run on this kind of adapter. */
export function casesFor({ software }: { readonly software: boolean }): Record<string, RaceCase> {
  return Object.fromEntries(
    Object.entries(CASES).map(([name, raced]) => {
      const lanes = Object.entries(raced.lanes).filter(([, { needsHardware }]) => !(software && needsHardware));
      return [name, { ...raced, lanes: Object.fromEntries(lanes) }];
    }),
  );
}
