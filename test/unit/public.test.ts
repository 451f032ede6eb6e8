import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import * as main from 'rank23';
import * as large from 'rank23/large';
import * as reflect from 'rank23/reflect';
import * as schemes from 'rank23/schemes';
import { expect, test } from 'vitest';

// A released name stays for ever. Add to these lists; never remove from them.
const NAMES = `Rank23Error add adjoint complex copy createContext determinant gather generateFunction generateShader half
  hierarchy identity inverse mul multiplyCpu parameter scale scan sub total transpose
  abs clamp column computeCpu cos cross diagonal div dot entry exp formula length less log matrix max min normalize
  outer pow remainder select sin sqrt trace vector
  cofactor eigen polar quaternion rotation rotationVector solve svd
  elementIndex linear snorm8 snorm16 transform translation uint8 uint16 unorm8 unorm16 gradient mix
  f32 floor i32 u32 acos atan2
  argmax argmin fold jacobian maximum minimum scatter stopGradient sum
  bin checkUnique equal indices isFinite`;

test('the public names', () => {
  expect(Object.keys(main).toSorted()).toEqual(NAMES.split(/\s+/).toSorted());
  expect(Object.keys(schemes).toSorted()).toEqual(['readScheme', 'reduceScheme', 'verifyScheme', 'writeScheme']);
  expect(Object.keys(large).toSorted()).toEqual(['matmul', 'prepareMatmul']);
  expect(Object.keys(reflect)).toEqual(['field']);
});

test('with no WebGPU, the error says what to do', async () => {
  await expect(main.createContext()).rejects.toMatchObject({
    code: 'no-webgpu',
    message: expect.stringMatching(/gpu.*multiplyCpu/),
  });
});

/** The folders that each one builds on. It may also import what those do. */
const BUILDS_ON = {
  paper: [],
  data: [],
  ir: ['data'],
  math: ['ir'],
  passes: ['math'],
  wgsl: ['paper', 'math'],
  expression: ['passes', 'wgsl'],
  autodiff: ['expression'],
  cpu: ['expression'],
  kernels: ['expression'],
  elements: ['wgsl'],
  schedule: ['autodiff', 'kernels', 'elements'],
  functions: ['schedule'],
  gpu: ['kernels'],
  debug: ['schedule', 'gpu'],
  large: ['gpu'],
  reflect: ['elements'],
  schemes: ['paper'],
  cli: ['schemes'],
};

const foldersBelow = (folder) => BUILDS_ON[folder].flatMap((next) => [next, ...foldersBelow(next)]);

test('every folder of the source has its place among the layers', () => {
  expect(
    readdirSync('src')
      .filter((name) => !name.endsWith('.ts'))
      .toSorted(),
  ).toEqual(Object.keys(BUILDS_ON).toSorted());
});

test.for(Object.keys(BUILDS_ON))('the imports of %s point one way, types included', (folder) => {
  const files = readdirSync(`src/${folder}`, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join('src', folder, name));
  const imported = files.flatMap((file) =>
    [...readFileSync(file, 'utf8').matchAll(/^import [^;]*'(\.[^']*)';/gm)].map(
      ([, path]) => relative('src', join(dirname(file), path)).split(sep)[0],
    ),
  );
  expect(imported.length).toBeGreaterThan(0);
  expect(
    imported.filter((name) => !name.endsWith('.js') && name !== folder && !foldersBelow(folder).includes(name)),
  ).toEqual([]);
});
