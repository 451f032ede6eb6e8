// Test cases as arbitraries of fast-check. A case is a checked program with its source and its expected results.
import * as fc from 'fast-check';
import { build } from './build.js';
import { check } from './check.js';
import { Choices } from './choices.js';
import { expectedResults } from './expect.js';
import { generate } from './generate.js';
import { simplerPrograms } from './shrink.js';
import { unlessRejected } from './types.js';
import { vary } from './vary.js';

/** Programs are shuffled in blocks of this many, so a short run is the beginning of a longer one with the same seed. */
const BLOCK = 50;

/** The case for a program, or undefined if the program is ill typed or too slow to interpret. */
export const toCase = (program) =>
  unlessRejected(() => {
    const checked = check(program);
    return { ...checked, ...expectedResults(checked), source: build(checked) };
  });

/** A block of cases in random order, in which small programs come with close variants. */
class Blocks extends fc.Arbitrary {
  constructor(options) {
    super();
    this.options = options;
  }

  generate(random) {
    const choices = new Choices(random);
    const cases = new Map();
    const include = (program) => {
      const found = program && toCase(program);
      if (found) cases.set(found.source, found);
      return found;
    };
    while (cases.size < BLOCK) {
      const original = include(generate(choices, this.options));
      const variants = original ? choices.between(0, original.facts.length <= 8 ? 3 : 1) : 0;
      for (let k = 0; k < variants; k++) include(vary(choices, original));
    }
    return new fc.Value(choices.shuffled([...cases.values()]).slice(0, BLOCK), undefined);
  }

  canShrinkWithoutContext() {
    return false;
  }

  shrink() {
    return fc.Stream.nil();
  }
}

/** One given case, which shrinks to simpler well-typed ones. */
export class Shrinkable extends fc.Arbitrary {
  constructor(start) {
    super();
    this.start = start;
  }

  generate() {
    return new fc.Value(this.start, undefined);
  }

  canShrinkWithoutContext() {
    return true;
  }

  shrink(current) {
    return fc
      .stream(simplerPrograms(current))
      .map(toCase)
      .filter(Boolean)
      .map((simpler) => new fc.Value(simpler, undefined));
  }
}

/** The first `count` cases of a seed. */
export function* casesOf({ runner, seed, count }) {
  const blocks = new Blocks({ runner, liveCounts: runner === 'jobs' });
  const seeds = fc.sample(fc.noBias(fc.integer()), { seed, numRuns: Math.ceil(count / BLOCK) });
  for (const [k, blockSeed] of seeds.entries())
    yield* fc.sample(blocks, { seed: blockSeed, numRuns: 1 })[0].slice(0, count - k * BLOCK);
}
