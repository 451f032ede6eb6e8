// npm run bench:compiled [-- word-in-a-name | file.wgsl …]: the machine code that an AMD GPU gets, against its limits.
// With no kernel named, it also traces what some whole jobs dispatch on hardware.
//   --listing   also print each shader and its machine code
//   --publish   also rewrite the tables in docs/internals/hardware.md
import { parseArgs } from 'node:util';
import { CATALOGUE } from '../bench/compiled/catalogue.js';
import { judge, shadersOf } from '../bench/compiled/check.js';
import { compileForAmd } from '../bench/compiled/compile.js';
import { announce, toMarkdown } from '../bench/table.js';
import { callInChrome } from './support/page.js';
import { publish } from './support/publish.js';

const { values: flags, positionals } = parseArgs({
  options: { listing: { type: 'boolean' }, publish: { type: 'boolean' } },
  allowPositionals: true,
});
if (flags.publish && positionals.length) throw new Error('--publish writes the whole table. Name no kernel with it.');
const all = Object.keys(CATALOGUE);

function namesFor(word: string): string[] {
  const found = word.endsWith('.wgsl') ? [word] : all.filter((name) => name.toLowerCase().includes(word.toLowerCase()));
  if (!found.length) throw new Error(`No kernel has '${word}' in its name. Choose from: ${all.join('; ')}.`);
  return found;
}

const names = positionals.length ? [...new Set(positionals.flatMap(namesFor))] : all;
const compiled = await compileForAmd(names);
if (flags.listing) {
  for (const { code, report } of names.flatMap((name, k) => shadersOf(name, compiled[k]))) console.log(code, report);
}
const verdicts = [judge(names, compiled)];
if (!positionals.length)
  verdicts.push((await callInChrome<(typeof verdicts)[number]>('bench/compiled/counts.ts', 'run')).result);
const tables = verdicts.map(({ table }) => announce(table));
if (flags.publish)
  publish('docs/internals/hardware.md', new Map(tables.map((table) => [`table:${table.id}`, toMarkdown(table)])));
const broken = verdicts.flatMap((verdict) => verdict.broken);
for (const line of broken) console.error(line);
if (broken.length) process.exitCode = 1;
