// npm run report: runs every benchmark, and writes bench/results/report.md with its chart.
//   --saved     use the JSON of earlier runs, and measure nothing
//   --publish   also rewrite the tables and the chart in docs/
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { headlineOf } from '../bench/headline.js';
import { toMarkdown, withoutTargets } from '../bench/table.js';
import { fromRoot } from './support/aliases.js';
import { callInChrome } from './support/page.js';
import { publish } from './support/publish.js';
import { measure, savedResults, saveResult, type Saved } from './support/results.js';

const { values: flags } = parseArgs({ options: { saved: { type: 'boolean' }, publish: { type: 'boolean' } } });

const obtain = async (name: string, entry: string): Promise<Saved> =>
  (flags.saved && savedResults(name)) || measure(name, entry, []);

const bench = await obtain('bench', 'bench/main.ts');
const peers = await obtain('peers', 'bench/peers/main.ts');
const measured = [...bench.tables, ...peers.tables];
const tables = [headlineOf(measured), ...measured];
const chart = Buffer.from(
  (
    await callInChrome<string>(
      'bench/chart.ts',
      'draw',
      peers.tables.find(({ id }) => id === 'peers-arrays')?.timings,
      peers.adapter.software,
    )
  ).result,
  'base64',
);

saveResult('peers.png', chart);
const sections = tables.map((table) => `## ${table.title}\n\n${toMarkdown(table)}`);
saveResult(
  'report.md',
  `${['# rank23 report', bench.hardware, '![rank23 and its peers](peers.png)', ...sections].join('\n\n')}\n`,
);

if (flags.publish) {
  const parts = new Map([
    ['hardware', bench.hardware],
    ...tables.map((table) => [`table:${table.id}`, toMarkdown(withoutTargets(table))] as const),
  ]);
  for (const page of ['docs/internals/performance.md', 'docs/internals/error-analysis.md']) publish(page, parts);
  writeFileSync(fromRoot('docs/figures/peers.png'), chart);
}
