// Compiles shaders for an AMD RDNA 2 GPU along the route that Chrome takes on Linux, with no GPU. Dawn translates WGSL
// to SPIR-V, and Mesa's RADV driver, told to assume that chip, makes the machine code.
import { spawnSync } from 'node:child_process';
import {
  closeSync,
  existsSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fromRoot } from '../../scripts/support/aliases.js';
import { findChrome } from '../../scripts/support/chrome.js';
import type { Translated } from './translate.js';

export interface Compiled {
  readonly code: string;
  /** The driver's statistics and the machine code. */
  readonly report: string;
}

const NEEDS =
  "This check needs Linux, and what Debian's chromium, mesa-vulkan-drivers, libvulkan-dev, spirv-tools and gcc hold.";

/** What a command prints. It goes through a file in `folder`, since Dawn drops what a full pipe does not take. */
function run(folder: string, command: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): string {
  const path = join(folder, 'printed');
  const file = openSync(path, 'w');
  const { error, status, stderr } = spawnSync(command, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', file, 'pipe'],
    encoding: 'utf8',
  });
  closeSync(file);
  if (error || status !== 0) throw new Error(`${command} failed: ${stderr || error?.message}\n${NEEDS}`);
  return readFileSync(path, 'utf8');
}

/** The environment in which Vulkan has only the driver whose manifest begins with `name`. */
function driverIn(folders: readonly string[], name: string): NodeJS.ProcessEnv {
  const [manifest] = folders.filter(existsSync).flatMap((folder) =>
    readdirSync(folder)
      .filter((file) => file.startsWith(name) && !file.includes('i686'))
      .map((file) => join(folder, file)),
  );
  if (!manifest) throw new Error(`There is no Vulkan driver ${name} in ${folders.join(' or ')}. ${NEEDS}`);
  return { VK_ICD_FILENAMES: manifest };
}

/** Dawn needs a device that works, so it gets Chrome's SwiftShader. */
async function translate(folder: string, names: readonly string[]): Promise<Translated & { assemblies: string[] }> {
  const folders = ['/usr/lib/chromium', '/opt/google/chrome', dirname((await findChrome()).executablePath)];
  const json = join(folder, 'translated.json');
  const args = [...process.execArgv, fromRoot('bench/compiled/translate.ts'), json, ...names];
  const printed = run(folder, process.execPath, args, driverIn(folders, 'vk_swiftshader_icd'));
  const translated: Translated = JSON.parse(readFileSync(json, 'utf8'));
  const assemblies = printed
    .split(/^(?=; SPIR-V$)/m)
    .slice(1)
    .map((text) => /^[^]*OpFunctionEnd/.exec(text)![0]);
  if (assemblies.length !== translated.codes.length) {
    throw new Error(
      `Dawn translated ${assemblies.length} of ${translated.codes.length} shaders.\n${printed.slice(-2000)}`,
    );
  }
  return { ...translated, assemblies };
}

/** The entry point and the bindings of a SPIR-V text, as driver.c takes them. */
function interfaceOf(assembly: string): string[] {
  const bindings = [...assembly.matchAll(/OpDecorate (%\w+) Binding (\d+)/g)].map(([, id, binding]) =>
    new RegExp(`${id} = OpVariable \\S+ Uniform`).test(assembly) ? `u${binding}` : `s${binding}`,
  );
  return [/OpEntryPoint GLCompute \S+ "(\w+)"/.exec(assembly)![1], ...bindings];
}

/** The shaders of each job in the catalogue, or WGSL file, that is named. */
export async function compileForAmd(names: readonly string[]): Promise<Compiled[][]> {
  const radv = { ...driverIn(['/usr/share/vulkan/icd.d'], 'radeon_icd'), RADV_FORCE_FAMILY: 'navi21' };
  const folder = mkdtempSync(join(tmpdir(), 'rank23-compiled-'));
  try {
    const [driver, text, binary] = ['driver', 'shader.spvasm', 'shader.spv'].map((name) => join(folder, name));
    run(folder, 'cc', [fromRoot('bench/compiled/driver.c'), '-o', driver, '-lvulkan']);
    const { codes, uses, assemblies } = await translate(folder, names);
    const compiled = assemblies.map((assembly, k): Compiled => {
      writeFileSync(text, assembly);
      run(folder, 'spirv-as', ['--target-env', 'spv1.4', '-o', binary, text]);
      return { code: codes[k], report: run(folder, driver, [binary, ...interfaceOf(assembly)], radv) };
    });
    return uses.map((numbers) => numbers.map((k) => compiled[k]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
