// The errors of the three methods on one family of matrices.
import { shareEqual, worstError, type Errors } from './errors.js';
import { sample, type FamilyName } from './families.js';
import { METHOD_NAMES, type MethodName, type Rig } from './rig.js';

export interface Accuracy extends Record<MethodName, Errors> {
  /** The share of pairs for which the guarded result is the scheme's own, bit for bit. */
  kept: number;
}

export async function measureAccuracy(rig: Rig, family: FamilyName, count: number, seed: number): Promise<Accuracy> {
  const { a, b } = sample(family, count, seed);
  const results = await Promise.all(METHOD_NAMES.map((name) => rig[name].multiply(a, b, { layout: 'row-major' })));
  const [guarded, bare, direct] = results.map((c) => worstError(a, b, c));
  return { guarded, bare, direct, kept: shareEqual(results[0], results[1]) };
}
