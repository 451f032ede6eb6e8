// What `prepare` accepts. Formulas and tasks bring the code that compiles and runs them, so an app
// that uses neither ships neither.
import { checkOptions, show } from '../check.js';
import { fail } from '../errors.js';
import type { Engine } from './engine.js';
import type { Job } from './job.js';

/** The arguments of `prepare`, not yet checked. */
export interface Request {
  readonly work: unknown;
  readonly out: unknown;
  readonly count?: unknown;
}

export interface Work {
  prepare(engine: Engine, request: Request): Promise<Job>;
}

export async function prepare(engine: Engine, work: unknown, out: unknown, options: object): Promise<Job> {
  engine.session.check();
  checkOptions(options, ['count']);
  const found = ([work].flat() as Partial<Work>[]).find((part) => part?.prepare);
  if (!found)
    fail(
      'type',
      `prepare was given ${show(work)}. Pass an expression such as mul(A, B), or copy(A) for a batch alone.`,
    );
  return found.prepare!(engine, { work, out, ...options });
}
