// The runs with a fixed seed that the test suites make, and the programs in them that are known to fail.
import { existsSync, readFileSync } from 'node:fs';

export const SEED = 23;

/** The numbers of programs. A quick run is the beginning of the long one, so one list of failures serves both. */
export const QUICK = { cpu: 1200, compute: 50, jobs: 100 };
export const LONG = { cpu: 15_000, compute: 400, jobs: 1000 };

/** For each runner, the positions in the long run of the programs that fail. With no such file, none may fail. */
export const KNOWN_FAILURES = new URL('known-failures.json', import.meta.url);

export const knownFailures = (runner) =>
  new Set(existsSync(KNOWN_FAILURES) ? JSON.parse(readFileSync(KNOWN_FAILURES, 'utf8'))[runner] : []);
