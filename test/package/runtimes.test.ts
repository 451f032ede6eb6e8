// The conformance suite on the other hosts. Chrome's main thread has tests of its own.
import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launchFirefox } from '../../scripts/support/firefox.js';
import { bundle, openModule } from '../../scripts/support/page.js';
import { NAMES } from '../gpu/suite.js';
import { dawnEnvironment, sh, tool } from './app.js';

/** Runs every case in a process, which must then exit by itself. `gpu` is the source of its GPU object. */
async function inProcess(command, gpu, env, variant) {
  const folder = await bundle('test/gpu/suite.ts');
  symlinkSync(tool('.'), join(folder, 'node_modules'), 'junction');
  writeFileSync(
    join(folder, 'host.js'),
    `import { NAMES, run } from './main.js';
    globalThis.host = ${gpu};
    for (const name of NAMES) console.log(JSON.stringify([name, await run(name, globalThis.host, ${JSON.stringify(variant)})]));
    delete globalThis.host;`,
  );
  const lines = sh(`${command} host.js`, folder, env).split('\n');
  rmSync(folder, { recursive: true });
  const results = new Map(lines.filter((line) => line.startsWith('["')).map((line) => JSON.parse(line)));
  return { run: (name) => results.get(name) };
}

async function inWorker() {
  const { page, close } = await openModule('test/gpu/suite.ts');
  const source = `const suite = import(location.origin + '/main.js'); onmessage = async ({ data }) => postMessage(await (await suite).run(data));`;
  await page.evaluate(
    `void (window.worker = new Worker(URL.createObjectURL(new Blob([${JSON.stringify(source)}], { type: 'text/javascript' })), { type: 'module' }))`,
  );
  return {
    close,
    run: (name) =>
      page.evaluate(
        `new Promise((resolve) => { worker.onmessage = ({ data }) => resolve(data); worker.postMessage(${JSON.stringify(name)}); })`,
      ),
  };
}

async function inFirefox() {
  const { call, close } = await openModule('test/gpu/suite.ts', launchFirefox);
  return { close, run: (name) => call('run', name) };
}

const DENO = `${tool('.bin/deno')} run`;

const HOSTS = {
  Firefox: inFirefox,
  'a Web Worker': inWorker,
  'Node on Dawn': async () => inProcess('node', `(await import('webgpu')).create([])`, await dawnEnvironment()),
  Deno: () => inProcess(DENO, 'navigator.gpu'),
  // Barriers take far less time on lavapipe than on SwiftShader.
  'tiled access': () => inProcess(DENO, 'navigator.gpu', {}, { access: 'tiled', workgroupSize: 128 }),
};

describe.for(Object.keys(HOSTS))('%s', (kind) => {
  let host;
  beforeAll(async () => void (host = await HOSTS[kind]()), 1_000_000);
  afterAll(() => host?.close?.());
  test.for(NAMES.map((name) => [name]))('%s', async ([name]) => expect(await host.run(name)).toBeNull());
});
