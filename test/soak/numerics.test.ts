import { afterAll, beforeAll, expect, test } from 'vitest';
import { openModule } from '../../scripts/support/page.js';
import { COARSE_MACHINES, emulatedCompute, MACHINES } from '../support/emulator.js';
import { FUNCTIONS, machinesOf, plane, MATRIX_FUNCTIONS, worstOverPlane } from '../support/spectra.js';
import { CASES } from './numerics.js';

let page;
beforeAll(async () => void (page = await openModule('test/soak/numerics.ts')));
afterAll(() => page?.close());

test.for(Object.keys(CASES))('%s', async (name) => expect(await page.call('run', name)).toBeNull());

const ARITHMETICS = [MACHINES['everything, and regrouped'], Object.values(COARSE_MACHINES)[0]];

test.for(Object.keys(MATRIX_FUNCTIONS))(
  'the gradient of %s holds over the plane on the arithmetic of real GPUs',
  async (name) => {
    for (const arithmetic of ARITHMETICS) {
      const [machine] = machinesOf({ compute: emulatedCompute(arithmetic) });
      const worst = await worstOverPlane(machine, MATRIX_FUNCTIONS[name](FUNCTIONS.root), plane(machine, 1));
      expect(worst.ratio, JSON.stringify(worst)).toBeLessThanOrEqual(1);
    }
  },
);
