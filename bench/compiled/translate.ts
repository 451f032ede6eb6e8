// The process in which Dawn translates WGSL. Its arguments are a file to write, and then names in the catalogue or WGSL
// files. Dawn prints the SPIR-V of each new pipeline, and the file gets the WGSL of the same, in the same order.
import { readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { createContext } from 'rank23';
import { fromRoot } from '../../scripts/support/aliases.js';
import { CATALOGUE } from './catalogue.js';

export interface Translated {
  /** Each shader once. */
  readonly codes: readonly string[];
  /** For each name, its shaders by their place in `codes`. */
  readonly uses: readonly (readonly number[])[];
}

const dawn = await import(pathToFileURL(fromRoot('test/package/node_modules/webgpu/index.js')).href);
const gpu: GPU = dawn.create(['enable-dawn-features=dump_shaders']);
const adapter = await gpu.requestAdapter();
if (!adapter) throw new Error('Dawn found no adapter.');
const device = await adapter.requestDevice();
Object.defineProperty(device, 'adapterInfo', { value: { vendor: 'amd' } });

const codeOf = new Map<GPUShaderModule, string>();
const pipelines = new Map<string, GPUComputePipeline>();
const uses: Set<number>[] = [];

const createModule = device.createShaderModule.bind(device);
device.createShaderModule = (descriptor) => {
  const module = createModule(descriptor);
  codeOf.set(module, descriptor.code);
  return module;
};
// Pipelines that are made in the background would be printed in any order.
device.createComputePipelineAsync = async (descriptor) => {
  const code = codeOf.get(descriptor.compute.module)!;
  if (!pipelines.has(code)) pipelines.set(code, device.createComputePipeline(descriptor));
  uses.at(-1)!.add([...pipelines.keys()].indexOf(code));
  return pipelines.get(code)!;
};

const [json, ...names] = process.argv.slice(2);
for (const name of names) {
  uses.push(new Set());
  const entry = CATALOGUE[name];
  if (entry) {
    const ctx = await createContext({ device, gpu, ...entry.options });
    await entry.prepare(ctx);
    ctx.destroy();
  } else {
    const module = device.createShaderModule({ code: readFileSync(name, 'utf8') });
    await device.createComputePipelineAsync({ layout: 'auto', compute: { module } });
  }
}
const translated: Translated = { codes: [...pipelines.keys()], uses: uses.map((numbers) => [...numbers]) };
writeFileSync(json, JSON.stringify(translated));
device.destroy();
