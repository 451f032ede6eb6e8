// A runner executes the source of programs: 'cpu' in this process, and 'compute' and 'jobs' in Chrome.
import { openModule } from '../../scripts/support/page.js';
import { execute } from './execute.js';

export const RUNNERS = ['cpu', 'compute', 'jobs'];

/** Gives { run(source), close() }. It rejects if a runner needs a WebGPU adapter and there is none. */
export async function openRunner(name) {
  if (name === 'cpu') return { run: execute, close() {} };
  const { call, close } = await openModule('test/random/page.ts');
  await call('open').catch(async (error) => {
    await close();
    throw error;
  });
  async function run(source) {
    const outcome = await call('run', source);
    for (const result of Object.values(outcome.results ?? {})) result.values = result.values.map(Number);
    return outcome;
  }
  return { run, close };
}
