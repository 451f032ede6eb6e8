import { assert } from 'chai';
import { measureAccuracy } from '../../bench/accuracy.js';
import { FAMILY_NAMES } from '../../bench/families.js';

/** Holds a rig to the accuracy promise of docs/reference/accuracy.md, and gives what it measured. */
export async function checkPromise(rig, count, seed) {
  const all = {};
  for (const family of FAMILY_NAMES) {
    const { guarded, kept } = (all[family] = await measureAccuracy(rig, family, count, seed));
    assert.isAtMost(guarded.normwise, 64, family);
    assert.isAtMost(guarded.entrywise, /affine|homography|small-strain/.test(family) ? 16 : 2 ** 14, family);
    if (family === 'uniform' || family === 'rotation') assert.isAtLeast(kept, 0.85, family);
  }
  return all;
}
