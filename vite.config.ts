import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { ALIASES } from './scripts/support/aliases.ts';

const isSuite = ({ moduleId }: TestSpecification): number => Number(moduleId.endsWith('/chrome.test.ts'));

/** The conformance suite takes as long as all other files together, so it starts first. */
class SuiteFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    // oxlint-disable-next-line no-array-sort -- it is no array
    return (await super.sort(files)).toSorted((x, y) => isSuite(y) - isSuite(x));
  }
}

export default defineConfig({
  resolve: { alias: ALIASES },
  build: {
    target: 'es2022',
    minify: false,
    sourcemap: true,
    lib: {
      entry: ['src/index.ts', 'src/schemes/index.ts', 'src/reflect/index.ts', 'src/large/index.ts', 'src/cli/main.ts'],
      formats: ['es'],
    },
    rolldownOptions: {
      external: [/^node:/, /^wgsl_reflect/],
      // One file for each module, so that a consumer's bundler can drop whole modules.
      output: { preserveModules: true, preserveModulesRoot: 'src', entryFileNames: '[name].js' },
    },
  },
  test: {
    // A software adapter computes on every core, but compiles on one.
    maxWorkers: 2,
    setupFiles: 'test/support/verify.ts',
    sequence: { sequencer: SuiteFirst },
    testTimeout: 180_000,
    hookTimeout: 300_000,
  },
});
