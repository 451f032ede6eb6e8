import { readdirSync, readFileSync } from 'node:fs';
import { generateFunction, generateShader } from 'rank23';
import { expect, test } from 'vitest';
import { WgslParser, WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';
import { standardShaders } from '../../scripts/support/shaders.js';
import { findLayout } from '../../src/data/layouts.js';
import { plainElement } from '../../src/data/elements.js';
import { planDispatches } from '../../src/wgsl/plan.js';
import { resolveMethod } from '../../src/wgsl/product.js';
import { denseView } from '../../src/data/view.js';
import { pairKernel } from '../../src/kernels/pair.js';
import { FOUR_LAYOUTS, LAYOUTS } from '../support/reference.js';
import { writableTypes } from '../support/wgsl.js';

/** The operators in one function of the emitted text. */
function operatorsIn(code, name) {
  const counts = { '*': 0, '+-': 0, unary: 0 };
  const visit = (node) => {
    if (node?.astNodeType === 'binaryOp') counts[node.operator === '*' ? '*' : '+-']++;
    if (node?.astNodeType === 'unaryOp') counts.unary++;
    for (const key of ['value', 'left', 'right', 'contents', 'args']) [node?.[key] ?? []].flat().forEach(visit);
  };
  new WgslParser()
    .parse(code)
    .find((node) => node.name === name)
    .body.forEach(visit);
  return counts;
}

test.for(FOUR_LAYOUTS.flatMap((layout) => ['f32', 'i32', 'u32'].map((type) => [layout, type])))(
  '%s %s has the counted operations',
  ([layout, type]) => {
    const [bare, direct] = [{ guard: false }, { algorithm: 'direct' }].map((method) =>
      generateShader({ ...method, layout, type }),
    );
    expect(operatorsIn(bare, 'product')).toEqual({ '*': 23, '+-': 59, unary: 0 });
    expect(operatorsIn(direct, 'product')).toEqual({ '*': 27, '+-': 18, unary: 0 });
    expect(bare.split('\n')[1]).toContain('23 multiplications, 59 additions');
    expect(direct.split('\n')[1]).toContain('27 multiplications, 18 additions');
  },
);

test("a function has the paper's names, and integers get no guard", () => {
  const code = generateFunction({ name: 'mine' });
  expect(operatorsIn(code, 'mine_scheme')).toEqual({ '*': 23, '+-': 59, unary: 0 });
  for (const line of ['t0 = A3 + A6;', 'u0 = B2 + B5;', 'M2 = (A8 + t6) * B8;', 'v0 = M0 - M12;', 'C8 = v5 - M7;'])
    expect(code).toContain(`let ${line}`);
  expect(generateFunction({ type: 'i32' })).toBe(generateFunction({ type: 'i32', guard: false }));
});

const LIMITS = {
  maxStorageBufferBindingSize: 2 ** 27,
  maxStorageBuffersPerShaderStage: 8,
  maxComputeWorkgroupsPerDimension: 65_535,
};

function plan(layout, count, access) {
  const buffers = [0, 1, 2].map(() => ({ size: 4 * count * LAYOUTS[layout].size }));
  const format = { layout: findLayout(layout), element: plainElement('f32') };
  const kernel = pairKernel(
    buffers.map((buffer) => denseView(buffer, count, format)),
    resolveMethod({}),
  );
  return planDispatches(kernel, { access, workgroupSize: 128 }, LIMITS);
}

test.for(FOUR_LAYOUTS.flatMap((layout) => ['direct', 'tiled'].map((access) => [layout, access])))(
  '%s %s declares what the host binds',
  ([layout, access]) => {
    const [{ code, bindings, uniforms }] = plan(layout, 1000, access);
    expect(code).toBe(generateShader({ layout, access }));
    const reflected = new WgslReflect(code);
    expect(reflected.storage.map(({ group, binding, access: mode }) => [group, binding, mode])).toEqual(
      bindings.map(({ writable }, k) => [0, k, writable ? 'read_write' : 'read']),
    );
    for (const [k, { stride }] of reflected.storage.entries()) {
      expect([4 * LAYOUTS[layout].size, access === 'tiled' && 4]).toContain(stride);
      expect(bindings[k].size).toBe(4000 * LAYOUTS[layout].size);
    }
    expect(reflected.uniforms.map(({ binding, size }) => [binding, size])).toEqual(
      uniforms.length ? [[3, 4 * uniforms.length]] : [],
    );
  },
);

test('a long batch is split into aligned windows that share one shader', () => {
  const dispatches = plan('packed', 20_000_004, 'direct');
  expect(new Set(dispatches.map(({ code }) => code)).size).toBe(1);
  let next = 0;
  for (const {
    bindings: [{ offset, size }],
    workgroups,
  } of dispatches) {
    expect([offset, offset % 256, workgroups]).toEqual([next, 0, Math.ceil(size / 36 / 128)]);
    expect(size).toBeLessThanOrEqual(2 ** 27);
    next += size;
  }
  expect(next).toBe(36 * 20_000_004);
});

test('shaders/ is up to date; if not, run `npm run shaders`', () => {
  const onDisk = readdirSync('shaders').map((name) => [name, readFileSync(`shaders/${name}`, 'utf8')]);
  expect(Object.fromEntries(onDisk)).toEqual(Object.fromEntries(standardShaders()));
});

test('wrong options are named', () => {
  expect(() => generateShader({ workgroupSize: 100 })).toThrow(/100.*32, 64, 128, 256/);
  expect(() => generateShader({ type: 'f16' })).toThrow(/half/);
  expect(() => generateShader({ guard: 'no' })).toThrow(/guard is 'no'/);
  for (const name of ['a b', 'fn', '__x', '', 'x(){}', 7, 'mod', 'filter', 'self'])
    expect(() => generateFunction({ name })).toThrow(/name is/);
});

test('no shader stores a mat3x3f into a buffer, in any layout or variant', () => {
  const variants = ['direct', 'tiled'].flatMap((access) =>
    [32, 64, 128, 256].map((workgroupSize) => ({ access, workgroupSize })),
  );
  for (const layout of FOUR_LAYOUTS) {
    for (const variant of variants)
      expect(writableTypes(generateShader({ ...variant, layout }))).not.toMatch(/mat\dx3/);
  }
});
