// The page side of `npm run bench`.
import { createContext } from 'rank23';
import { accuracySuite, driftSuite } from './suites/accuracy.js';
import { cpuSuite } from './suites/cpu.js';
import { chainSuite, factorSuite } from './suites/factors.js';
import { growthSuite } from './suites/growth.js';
import { limitsSuite } from './suites/limits.js';
import { largeSuite, largeWinSuite } from './suites/large.js';
import { factorAccuracySuite, inverseAccuracySuite } from './suites/factor-accuracy.js';
import { fusionSuite, recipeSuite, stageSuite } from './suites/formulas.js';
import { loopSuite } from './suites/loops.js';
import { particleScalingSuite, particleSuite } from './suites/particles.js';
import { programSuite } from './suites/programs.js';
import { sumScalingSuite, sumSuite } from './suites/sums.js';
import { productSuite } from './suites/product.js';
import { scalingSuite, taskSuite } from './suites/tasks.js';
import { typeSuite } from './suites/types.js';
import { variantSuite } from './suites/variants.js';
import { announce, type Results } from './table.js';

const SUITES = {
  product: productSuite,
  fusion: fusionSuite,
  recipes: recipeSuite,
  stages: stageSuite,
  factors: factorSuite,
  chain: chainSuite,
  loops: loopSuite,
  sums: sumSuite,
  'sum-scaling': sumScalingSuite,
  particles: particleSuite,
  'particle-scaling': particleScalingSuite,
  programs: programSuite,
  growth: growthSuite,
  limits: limitsSuite,
  cpu: cpuSuite,
  large: largeSuite,
  'large-win': largeWinSuite,
  tasks: taskSuite,
  types: typeSuite,
  scaling: scalingSuite,
  variants: variantSuite,
  accuracy: accuracySuite,
  drift: driftSuite,
  'factor-accuracy': factorAccuracySuite,
  'inverse-accuracy': inverseAccuracySuite,
};

/** Runs the suites named, or all of them. */
export async function run(names: string[], count: number = 2 ** 20): Promise<Results> {
  const unknown = names.find((name) => !(name in SUITES));
  if (unknown) throw new Error(`There is no suite '${unknown}'. Choose from: ${Object.keys(SUITES).join(', ')}.`);
  const ctx = await createContext();
  const tables = [];
  for (const [name, suite] of Object.entries(SUITES)) {
    if (names.length && !names.includes(name)) continue;
    console.info(`Measuring: ${name}`);
    tables.push(announce(await suite(ctx.device, count)));
  }
  ctx.destroy();
  return { adapter: ctx.adapter, tables };
}
