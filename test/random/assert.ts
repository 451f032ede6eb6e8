// The assertions that the quick and the long runs share.
import { expect } from 'vitest';
import { runCampaign, shrinkFailure } from './campaign.js';
import { printFailure } from './print.js';
import { openRunner } from './runners.js';
import { SEED } from './seeded.js';

const SECONDS_TO_SHRINK = 30;

/** No program may disagree with the interpreter, and it must specify over 90% of the values. */
export async function expectAgreement(runner, count, onCase) {
  const opened = await openRunner(runner);
  try {
    const { programs, failures, compared, values } = await runCampaign(opened, { runner, seed: SEED, count }, onCase);
    const share = compared / values;
    console.log(
      `${runner}: ${failures.length} of ${programs} programs disagree, and ${(100 * share).toFixed(1)}% of the values are specified`,
    );
    // Shrinking may slip from one fault to another, so the program is also shown as it was generated.
    const shown = failures.length ? [failures[0], await shrinkFailure(opened, failures[0], SECONDS_TO_SHRINK)] : [];
    expect(
      failures.map(({ position }) => position),
      `${shown.map(printFailure).join('\n\n// Shrunk:\n')}\n`,
    ).toEqual([]);
    expect(programs).toBe(count);
    expect(share).toBeGreaterThan(0.9);
  } finally {
    await opened.close();
  }
}
