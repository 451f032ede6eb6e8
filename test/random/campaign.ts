// Runs many cases on one runner, and shrinks those that fail.
import * as fc from 'fast-check';
import { casesOf, Shrinkable } from './cases.js';
import { countValues, disagreement } from './compare.js';

/** The case with its outcome and problem if it fails, and otherwise undefined. */
async function failureOf(given, { run }) {
  const outcome = await run(given.source);
  const problem = disagreement(given.targets, outcome);
  return problem && { ...given, outcome, problem };
}

/**
 * `options` is { runner, seed, count }. Each failure has its `position` in the run. `onCase` sees each case after it
 * ran.
 */
export async function runCampaign(opened, options, onCase = () => {}) {
  const report = { programs: 0, values: 0, compared: 0, failures: [] };
  for (const given of casesOf(options)) {
    const failure = await failureOf(given, opened);
    if (failure) report.failures.push({ ...failure, position: report.programs });
    const { values, compared } = countValues(given.targets);
    report.programs++;
    report.values += values;
    report.compared += compared;
    onCase(given, report);
  }
  return report;
}

/** The simplest program found that fails in the same way. With `seconds`, it is the simplest found in that time. */
export async function shrinkFailure(opened, failure, seconds = Infinity) {
  const deadline = performance.now() + 1000 * seconds;
  let simplest = failure;
  const passes = async (given) => {
    if (given === failure) return false;
    const found = performance.now() < deadline && (await failureOf(given, opened));
    if (found?.problem?.kind !== failure.problem.kind) return true;
    simplest = found;
    return false;
  };
  await fc.check(fc.asyncProperty(new Shrinkable(failure), passes), { numRuns: 1, seed: 0 });
  return simplest;
}
