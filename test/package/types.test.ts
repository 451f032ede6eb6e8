// The types of the installed package, as strict TypeScript sees them.
import { readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { examples } from '../support/examples.js';
import { createApp, tool } from './app.js';
import { typed } from './programs.js';
import { compile, COMPILERS, STRICTER } from './typescript.js';

const read = (path) => readFileSync(`test/${path}.ts.txt`, 'utf8');

/** A file for each example on a page, with the text that `complete` makes of its heading and its code. */
const examplesOn = (wanted, complete) =>
  Object.fromEntries(
    [...examples()].flatMap(([key, code]) => {
      const [page, title] = key.split('#');
      return page === wanted ? [[`${title.replaceAll(/\W/g, '-')}.ts`, complete(title, code)]] : [];
    }),
  );

const ENGINES = ['@babylonjs', '@tensorflow', '@types', 'gl-matrix', 'typegpu', 'wgpu-matrix'];

/** What the examples of the interop page take as given. */
const GIVEN = {
  'gl-matrix': 'ctx: Context, count: number',
  'wgpu-matrix': 'ctx: Context, count: number',
  'three.js': 'ctx: Context, device: GPUDevice, canvas: HTMLCanvasElement, parent: Batch, local: Batch',
  'Babylon.js': 'canvas: HTMLCanvasElement',
  TypeGPU: 'ctx: Context, device: GPUDevice, matrices: d.m3x3f[]',
  'TensorFlow.js': 'a: Float32Array, b: Float32Array',
};

let app;
beforeAll(() => {
  app = createApp();
  const link = (from, name) => symlinkSync(from, join(app.folder, 'node_modules', name), 'junction');
  for (const name of ENGINES) link(tool(name), name);
  link(resolve('node_modules/three'), 'three');
});
afterAll(() => app?.remove());

describe.for(COMPILERS)('TypeScript $name', (compiler) => {
  test('programs compile, those written against each release among them', () => {
    const sources = {
      'first.ts': read('package/consumer'),
      'second.ts': read('released/0.2.0/types'),
      'third.ts': read('released/0.3.0/types'),
      'formulas.ts': read('package/formulas'),
      'sums.ts': read('package/sums'),
    };
    for (const options of [{}, STRICTER]) expect(compile(app, compiler, sources, options)).toBe('');
  });

  test('the whole programs of the manual compile, once their own functions have types', () => {
    const sources = examplesOn('programs.md', typed);
    expect(Object.keys(sources).length).toBeGreaterThan(3);
    // They take arrays apart, which `noUncheckedIndexedAccess` forbids in any program.
    expect(compile(app, compiler, sources, { ...STRICTER, noUncheckedIndexedAccess: false })).toBe('');
  });

  test('each common mistake gets one short message that names it', () => {
    const source = read('package/mistakes');
    const wanted = source
      .split('\n')
      .flatMap((line, k) => (/; \/\/ /.test(line) ? [[k + 1, ...line.split('; // ')]] : []));
    expect(wanted.length).toBeGreaterThan(40);
    for (const options of [{}, STRICTER]) {
      const messages = compile(app, compiler, { 'mistakes.ts': source }, options)
        .trim()
        .split(/\n(?! )/);
      expect(messages.map((message) => Number(/\d+/.exec(message)))).toEqual(wanted.map(([line]) => line));
      for (const [k, [, call, text]] of wanted.entries()) {
        expect.soft(messages[k], call).toContain(text);
        expect.soft(messages[k].split('\n').length, messages[k]).toBeLessThanOrEqual(5);
      }
    }
  });

  test("the example for each engine compiles with that engine's own types", () => {
    const sources = examplesOn('interop.md', (title, code) => {
      const given = GIVEN[title] ? `declare const ${GIVEN[title]};` : '';
      return `${code}import type { Batch, Context } from 'rank23';\n${given}`;
    });
    expect(Object.keys(sources).length).toBeGreaterThan(Object.keys(GIVEN).length);
    // The engines' own declarations are written for a bundler, and are not ours to check.
    const options = { ...STRICTER, module: 'esnext', moduleResolution: 'bundler', skipLibCheck: true };
    expect(compile(app, compiler, sources, options)).toBe('');
  });
});
