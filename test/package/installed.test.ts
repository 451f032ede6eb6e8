import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { build } from 'vite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { main as useCommand } from '../released/0.2.0/command.js';
import commandGave from '../released/0.2.0/expected-command.json';
import { examples } from '../support/examples.js';
import { createApp, dawnEnvironment, sh, tool } from './app.js';

const PRODUCT = '150 186 222 186 231 276 222 276 330\n';

let app;
beforeAll(() => void (app = createApp()));
afterAll(() => app?.remove());

async function checkRuns({ folder, write, sh: run }) {
  write('main.js', examples().get('interop.md#Node'));
  expect(run('node main.js', await dawnEnvironment())).toBe(PRODUCT);
  copyFileSync('test/fixtures/table3.txt', join(folder, 'scheme.txt'));
  const output = run(`set -e\n${examples('sh').get('schemes.md#The command')}`);
  expect(output).toMatch(/^Valid.*110 additions[^]*"additions":59/);
  expect(readFileSync(join(folder, 'kernel.wgsl'), 'utf8')).toContain('23 multiplications, 58 additions');
}

test('from npm pack, it multiplies in Node, exits by itself, and runs its command', () => checkRuns(app));

test('from a git URL, it does the same', async () => {
  const other = createApp(`git+${pathToFileURL(resolve('.'))}#${sh('git rev-parse HEAD').trim()}`);
  await checkRuns(other).finally(other.remove);
});

test('a script written against the command of 0.2.0 gives what it gave', () => {
  const command = join(app.folder, 'node_modules/rank23/dist/cli/main.js');
  const rank23 = (args, input) => spawnSync(process.execPath, [command, ...args], { input, encoding: 'utf8' });
  expect(useCommand(rank23, mkdtempSync(join(app.folder, 'out-')))).toEqual(commandGave);
});

test('in Deno, it multiplies and exits by itself', () => {
  app.write(
    'deno.js',
    examples()
      .get('interop.md#Node')
      .replace(/.*'webgpu'.*/, '')
      .replace('{ gpu: create([]) }', ''),
  );
  expect(app.sh(`${tool('.bin/deno')} run deno.js`)).toBe(PRODUCT);
});

test('importing it touches no GPU global, and every entry point loads in Node', () => {
  app.write(
    'import.js',
    `for (const name of ['navigator', 'GPU', 'GPUBufferUsage', 'GPUShaderStage', 'GPUMapMode', 'GPUDevice', 'GPUBuffer']) {
      Object.defineProperty(globalThis, name, { get() { throw new Error(name); } });
    }
    const [, , { field }] = [await import('rank23'), await import('rank23/schemes'), await import('rank23/reflect'), await import('rank23/large')];
    console.log(field('struct S { m: f32, F: mat3x3f }', 'S', 'F').offset);`,
  );
  expect(app.sh('node import.js')).toMatch(/16/);
});

test('it passes publint and Are the Types Wrong, and has source maps', () => {
  expect(sh(`${tool('.bin/publint')} --strict "${app.tarball}"`)).toContain('All good');
  sh(`${tool('.bin/attw')} --profile esm-only "${app.tarball}"`);
  expect(existsSync(join(app.folder, 'node_modules/rank23/dist/gpu/context.js.map'))).toBe(true);
});

test('an app that only multiplies gets at most 32 KB gzipped, and none of the rest', async () => {
  app.write(
    'small.js',
    `import { createContext } from 'rank23';\nconsole.log(await (await createContext()).multiply(globalThis.a, globalThis.b));`,
  );
  const input = join(app.folder, 'small.js');
  const { output } = await build({
    configFile: false,
    root: app.folder,
    logLevel: 'error',
    build: { write: false, modulePreload: false, rolldownOptions: { input } },
  });
  const bundles = {
    Vite: output.map(({ code }) => code).join(''),
    esbuild: buildSync({ entryPoints: [input], bundle: true, minify: true, format: 'esm', write: false }).outputFiles[0]
      .text,
  };
  for (const [bundler, code] of Object.entries(bundles)) {
    const { length } = gzipSync(code, { level: 9 });
    console.log(`${bundler}: ${length} bytes gzipped`);
    expect(length).toBeLessThanOrEqual(32_000);
    expect(code).toContain('M22');
    expect(code).not.toMatch(/pack2x16float|cmul|ancestor|sequences|normalize|coefficient|WgslReflect/);
  }
});
