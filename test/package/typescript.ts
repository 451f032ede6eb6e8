// Compiles files in an app, as its author would, with each version of TypeScript that we support.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect } from 'vitest';
import { tool } from './app.js';

export const COMPILERS = [
  { name: '5 with @webgpu/types', tsc: tool('typescript5/bin/tsc'), types: ['@webgpu/types'] },
  { name: '7 alone', tsc: resolve('node_modules/typescript/bin/tsc'), types: [] },
];

/** Inference differs under these, so programs are compiled with and without them. */
export const STRICTER = { exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true };

const STRICT = {
  strict: true,
  skipLibCheck: false,
  noEmit: true,
  target: 'es2022',
  module: 'nodenext',
  lib: ['es2022', 'dom'],
};

/** What the compiler says of `sources`, which are texts by file name. It says nothing if they are right. */
export function compile(app, { tsc, types }, sources, options = {}) {
  for (const [name, text] of Object.entries(sources)) app.write(name, text);
  const compilerOptions = { ...STRICT, types, ...options };
  app.write('tsconfig.json', JSON.stringify({ compilerOptions, files: Object.keys(sources) }));
  const { status, stdout, stderr } = spawnSync(process.execPath, [tsc], { cwd: app.folder, encoding: 'utf8' });
  expect([status === 0, stderr]).toEqual([stdout === '', '']);
  return stdout;
}
