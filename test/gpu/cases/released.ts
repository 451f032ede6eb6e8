import { assert } from 'chai';
import schemeText from '../../fixtures/stored-version-1.txt?raw';
import expectedOf2 from '../../released/0.2.0/expected.json';
import profileOf2 from '../../released/0.2.0/profile.json';
import firstForm from '../../released/0.2.0/program-1.txt?raw';
import secondForm from '../../released/0.2.0/program-2.txt?raw';
import { main as mainOf2 } from '../../released/0.2.0/program.js';
import report from '../../released/0.2.0/report.txt?raw';
import expectedOf3 from '../../released/0.3.0/expected.json';
import profileOf3 from '../../released/0.3.0/profile.json';
import firstFormOf3 from '../../released/0.3.0/program-1.txt?raw';
import secondFormOf3 from '../../released/0.3.0/program-2.txt?raw';
import { main as mainOf3 } from '../../released/0.3.0/program.js';
import expected from '../../released/expected.json';
import profile from '../../released/profile.json';
import { main } from '../../released/program.js';

/** A device with the name that the profiles were stored under. */
async function deviceOf(t) {
  const device = await t.device();
  return Object.defineProperty(device, 'adapterInfo', { value: { vendor: 'google', architecture: 'swiftshader' } });
}

/** Equal throughout. A number was kept to six digits and nine places, so it may differ by one unit of the last. */
function checkKept(found, kept, path) {
  if (typeof kept === 'number') return assert.closeTo(found, kept, 1e-5 * Math.abs(kept) + 1e-9, path);
  if (typeof kept !== 'object') return assert.strictEqual(found, kept, path);
  assert.sameMembers(Object.keys(found), Object.keys(kept), path);
  for (const key of Object.keys(kept)) checkKept(found[key], kept[key], `${path}.${key}`);
}

export default {
  async 'a program written against 0.1.0 gives what it gave, with the profile and the scheme stored then'(t) {
    assert.deepEqual(await main(await deviceOf(t), profile, schemeText), expected);
  },

  async 'a program written against 0.2.0 gives what it gave, with the profile and the schemes stored then'(t) {
    const found = await mainOf2(t.gpu, await deviceOf(t), profileOf2, [firstForm, secondForm, report]);
    checkKept(found, expectedOf2, 'found');
  },

  async 'a program written against 0.3.0 gives what it gave, with the profile and the schemes stored then'(t) {
    checkKept(await mainOf3(await deviceOf(t), profileOf3, [firstFormOf3, secondFormOf3]), expectedOf3, 'found');
  },
};
