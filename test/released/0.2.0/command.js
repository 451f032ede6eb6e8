// A script written against the command of version 0.2.0, which uses each of its flags. It is frozen: never edit it
// to make a test pass. `expected-command.json` is what it gave then. It keeps nothing that a better search would change.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const stored = (name) => fileURLToPath(new URL(name, import.meta.url));

/** The status, some fields of the JSON, and the type of each of some others. */
function fields({ status, stdout }, kept, typed = '') {
  const report = JSON.parse(stdout);
  const pick = (names, read) => (names.match(/\w+/g) ?? []).map((name) => [name, read(report[name])]);
  return { status, ...Object.fromEntries([...pick(kept, (value) => value), ...pick(typed, (value) => typeof value)]) };
}

/** `rank23(args, input)` runs the command and gives `{ status, stdout }`. `folder` is empty, and is written to. */
export function main(rank23, folder) {
  const run = (line, files = [], input = '') => rank23([...line.split(' '), ...files], input);
  const [short, best, kernel] = ['short.txt', 'best.txt', 'kernel.wgsl'].map((name) => join(folder, name));
  const report = 'valid dimensions rank additions negations scalings fractions conversions stability';
  const first = readFileSync(stored('program-1.txt'), 'utf8');
  const found = {};

  found.verify = fields(run('verify --json', [stored('program-2.txt')]), report, 'conventions');
  found.wrong = fields(run('verify - --json', [], first.replace(/^(C0 = .*)\+/m, '$1-')), 'valid', 'failure');
  found.reduce = run('reduce --method vanilla --seconds 60 --out', [short, stored('report.txt')]).status;
  found.overwrite = run('reduce --out', [short, stored('program-1.txt')]).status;

  const limits = '--shape 2x2x2 --seed 1 --walks 1 --workers 1 --rank 7 --stability 20 --seconds 60';
  const status = run(`search ${limits} --basis --json --out`, [best]).status;
  const stdout = readFileSync(best, 'utf8');
  found.search = fields({ status, stdout }, 'valid rank seed walks timedOut interrupted', 'additions program');
  found.basis = fields(run('reduce --basis --json', [best]), 'valid rank timedOut', 'additions conversions program');

  const options = '--no-guard --layout padded --type half --workgroup-size 64 --access tiled';
  found.kernel = run(`wgsl ${options} --out`, [kernel, short]).status;
  found.entry = readFileSync(kernel, 'utf8').match(/@binding\(\d\) var<[^>]*>|@workgroup_size\(\d+\)|fn main/g);
  found.function = run('wgsl --algorithm direct --type u32 --function mine').stdout.match(/fn mine.*/)[0];
  found.help = run('--help').status;
  return found;
}
