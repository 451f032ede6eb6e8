// Reading and writing for the command.
import { accessSync, constants, createReadStream, existsSync, writeFileSync } from 'node:fs';
import { dirname, parse } from 'node:path';
import { fail, Rank23Error } from '../errors.js';
import { readScheme, verifyScheme, type Scheme } from '../schemes/index.js';
import { IF_HALF } from '../schemes/read/factors.js';
import { MAX_BYTES } from '../schemes/scheme.js';
import { offTheClock } from './clock.js';

async function readBytes(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of (path === '-' ? process.stdin : createReadStream(path)) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      // That is enough for the reader to refuse it, however much more there is.
      if ((size += chunk.length) > MAX_BYTES) break;
    }
  } catch (error) {
    fail(
      'option',
      `Cannot read ${path} (${(error as NodeJS.ErrnoException).code}). Name a file, or - for standard input.`,
    );
  }
  return Buffer.concat(chunks);
}

/** The mark of one half of a scheme in six files, at the end of a name such as 4x4x4_48-ALT_L.sms. */
const HALF = /(?:ALT|CoB)(?=[-_]?[LRP](?:\.\w+)?$)/;

/** Files named …L, …R and …P are taken in that order, since a shell's wildcard puts P before R. */
function inFactorOrder(paths: readonly string[]): readonly string[] {
  const sorted = ['L', 'R', 'P'].flatMap((letter) => paths.find((path) => parse(path).name.endsWith(letter)) ?? []);
  return sorted.length === 3 ? sorted : paths;
}

/** Six files in two threes, by their names if those differ only in the last letter, and otherwise as they come. */
function inHalves(paths: readonly string[]): readonly string[] {
  const stemOf = (path: string): string => parse(path).name.slice(0, -1);
  const named = [true, false].map((first) => paths.filter((path) => (stemOf(path) === stemOf(paths[0])) === first));
  const halves = named[0].length === 3 ? named : [paths.slice(0, 3), paths.slice(3)];
  return (HALF.exec(halves[0][0])?.[0] === 'CoB' ? halves.toReversed() : halves).flatMap(inFactorOrder);
}

/** Three files that are named as one half are refused, unless they are a whole scheme after all. */
function readHalf(paths: readonly string[], sources: readonly Buffer[]): Scheme {
  try {
    const scheme = readScheme(sources);
    if (verifyScheme(scheme).valid) return scheme;
  } catch (error) {
    if (!(error instanceof Rank23Error && error.message.includes(IF_HALF))) throw error;
  }
  const others = paths.map((path) => path.replace(HALF, (mark) => (mark === 'ALT' ? 'CoB' : 'ALT')));
  return fail('scheme', `These are three of the six files of a scheme. Name the others with them: ${others.join(' ')}`);
}

export async function loadScheme(given: readonly string[]): Promise<Scheme> {
  const { length } = given;
  if (!length) fail('option', 'No file is named. Name one, or - for standard input.');
  if (length === 1) return readScheme(await offTheClock(readBytes(given[0])));
  if (length !== 3 && length !== 6)
    fail('option', `${length} files are named. Name one, or three: L, R and P, or the six of -ALT and -CoB.`);
  const paths = length === 3 ? inFactorOrder(given) : inHalves(given);
  const sources = await offTheClock(Promise.all(paths.map(readBytes)));
  return length === 3 && paths.every((path) => HALF.test(path)) ? readHalf(paths, sources) : readScheme(sources);
}

/** Where the result goes. A file that exists or cannot be written is refused before any work is done. */
export function openOutput(path: string = '-'): (text: string) => void {
  if (path === '-') return (text) => process.stdout.write(text);
  if (existsSync(path)) fail('option', `${path} exists, and is not overwritten. Remove it, or name another file.`);
  const cannotWrite = (error: unknown, remedy: string): never =>
    fail('option', `Cannot write ${path} (${(error as NodeJS.ErrnoException).code}). ${remedy}`);
  try {
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    cannotWrite(error, 'Name a new file in a folder that exists.');
  }
  return (text) => {
    try {
      writeFileSync(path, text, { flag: 'wx' });
    } catch (error) {
      // It may have taken an hour to find.
      process.stdout.write(text);
      cannotWrite(error, 'The result is on standard output instead.');
    }
  };
}
