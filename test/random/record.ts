// Rewrites the list of known failures: npx tsx test/random/record.ts
//
// A change to the generator or to a table changes the programs of a seed, and so needs this. Run it on a version of the
// library that passed before the change, because it accepts whatever fails.
import { writeFileSync } from 'node:fs';
import { format } from 'prettier';
import { runCampaign } from './campaign.js';
import { openRunner, RUNNERS } from './runners.js';
import { KNOWN_FAILURES, LONG, SEED } from './seeded.js';

const known = {};
for (const runner of RUNNERS) {
  const opened = await openRunner(runner);
  try {
    const { failures } = await runCampaign(opened, { runner, seed: SEED, count: LONG[runner] });
    known[runner] = failures.map(({ position }) => position);
    console.log(`${runner}: ${failures.length} of ${LONG[runner]} programs disagree`);
  } finally {
    await opened.close();
  }
}
writeFileSync(KNOWN_FAILURES, await format(JSON.stringify(known), { parser: 'json', printWidth: 120 }));
