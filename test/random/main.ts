// The command for wide runs: npm run test:random -- --cpu 50000 --jobs 2000 --seed 123
import { parseArgs } from 'node:util';
import { runCampaign, shrinkFailure } from './campaign.js';
import { printFailure } from './print.js';
import { openRunner, RUNNERS } from './runners.js';

const HELP = `Compares random programs with a reference interpreter. It exits with 1 if any disagree.

  --cpu N, --compute N, --jobs N   How many programs to run in computeCpu, in ctx.compute and as jobs. Default: --cpu 5000
  --seed N                         Default: a random seed, which is printed
  --show N                         How many failures to print for each runner, taking each kind in turn. Default: 3
  --kind TEXT                      Print only failures whose kind contains this text
  --no-shrink                      Print failures as they were generated`;

const [TEXT, FLAG] = [{ type: 'string' }, { type: 'boolean' }];
const { values: flags } = parseArgs({
  options: {
    cpu: TEXT,
    compute: TEXT,
    jobs: TEXT,
    seed: TEXT,
    show: TEXT,
    kind: TEXT,
    'no-shrink': FLAG,
    help: FLAG,
  },
});

function wholeNumber(name, usual) {
  if (flags[name] === undefined) return usual;
  if (/^\d+$/.test(flags[name])) return Number(flags[name]);
  console.error(`--${name} is ${flags[name]}. Pass a whole number.`);
  return process.exit(2);
}

const percent = (part, whole) => `${((100 * part) / (whole || 1)).toFixed(1)}%`;

function progressPrinter(runner, count) {
  let last = performance.now();
  return (_, { programs, failures }) => {
    if (performance.now() - last < 10_000) return;
    last = performance.now();
    console.log(`${runner}: ${programs} of ${count} programs, ${failures.length} disagree`);
  };
}

async function printFailures(opened, failures, limit) {
  const byKind = new Map();
  for (const failure of failures)
    byKind.set(failure.problem.kind, [...(byKind.get(failure.problem.kind) ?? []), failure]);
  const groups = [...byKind].toSorted(([, a], [, b]) => b.length - a.length);
  for (const [kind, group] of groups) console.log(`${String(group.length).padStart(7)}  ${kind}`);
  const inTurn = groups
    .filter(([kind]) => kind.includes(flags.kind ?? ''))
    .flatMap(([, group]) => group.map((failure, turn) => ({ failure, turn })))
    .toSorted((a, b) => a.turn - b.turn);
  for (const { failure } of inTurn.slice(0, limit)) {
    const shown = flags['no-shrink'] ? failure : await shrinkFailure(opened, failure);
    console.log(`\n// Program ${failure.position}\n${printFailure(shown)}`);
  }
}

async function main() {
  const [seed, limit] = [wholeNumber('seed', Math.floor(Math.random() * 1e6)), wholeNumber('show', 3)];
  const isDefault = RUNNERS.every((runner) => flags[runner] === undefined);
  const counts = RUNNERS.map((runner) => [runner, wholeNumber(runner, isDefault && runner === 'cpu' ? 5000 : 0)]);
  console.log(`Seed ${seed}`);
  for (const [runner, count] of counts.filter(([, each]) => each > 0)) {
    const opened = await openRunner(runner);
    try {
      const start = performance.now();
      const options = { runner, seed, count };
      const { failures, values, compared } = await runCampaign(opened, options, progressPrinter(runner, count));
      const seconds = Math.round((performance.now() - start) / 1000);
      console.log(
        `\n${runner}: ${failures.length} of ${count} programs disagree (${percent(failures.length, count)}), in ${seconds} s`,
      );
      console.log(`${runner}: ${percent(compared, values)} of ${values} values are specified`);
      await printFailures(opened, failures, limit);
      if (failures.length) process.exitCode = 1;
    } finally {
      await opened.close();
    }
  }
}

if (flags.help) console.log(HELP);
else await main();
