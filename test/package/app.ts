// A new project outside the checkout, with the package installed as a user would install it.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { expect } from 'vitest';
import { findChrome } from '../../scripts/support/chrome.js';

export const tool = (path) => resolve('test/package/node_modules', path);

// What `npm run` and vitest put in the environment would leak this checkout into the app.
const CLEAN = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_(ENV|PATH)$|VITEST)/.test(name)),
);

/** Runs a shell command, which must exit with 0 by itself, and gives its output. */
export function sh(command, cwd = '.', env = {}) {
  const { status, stdout, stderr } = spawnSync(command, {
    cwd,
    shell: true,
    encoding: 'utf8',
    env: { ...CLEAN, ...env },
    timeout: 900_000,
    maxBuffer: 2 ** 26,
  });
  expect(status, `${command}\n${stdout.slice(-3000)}\n${stderr.slice(-3000)}`).toBe(0);
  return stdout;
}

/** With no `source`, the package comes from `npm pack`. */
export function createApp(source) {
  const folder = mkdtempSync(join(tmpdir(), 'rank23-app-'));
  writeFileSync(join(folder, 'package.json'), '{ "name": "app", "private": true, "type": "module" }');
  if (!source) sh(`npm pack --pack-destination "${folder}"`);
  const tarball =
    source ??
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('.tgz')),
    );
  sh(`npm install --prefer-offline "${tarball}"`, folder);
  for (const name of ['webgpu', '@webgpu']) symlinkSync(tool(name), join(folder, 'node_modules', name), 'junction');
  return {
    folder,
    tarball,
    write: (name, text) => writeFileSync(join(folder, name), text),
    sh: (command, env) => sh(command, folder, env),
    remove: () => rmSync(folder, { recursive: true }),
  };
}

/** Points Dawn at the SwiftShader beside Chrome, where Linux has no GPU. */
export async function dawnEnvironment() {
  if (process.platform !== 'linux' || existsSync('/dev/dri')) return {};
  const folders = ['/usr/lib/chromium', '/opt/google/chrome', dirname((await findChrome()).executablePath)];
  const folder = folders.find((path) => existsSync(join(path, 'vk_swiftshader_icd.json')));
  expect(folder, 'a folder with vk_swiftshader_icd.json').toBeDefined();
  return {
    VK_ICD_FILENAMES: join(folder, 'vk_swiftshader_icd.json'),
    LD_LIBRARY_PATH: [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
  };
}
