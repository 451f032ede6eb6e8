// Compiles shaders with clang, each to a program that runs one dispatch.
import { execFile, execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { translate } from './translate.js';

/** The liberties that Metal's compiler is given: all of fast math, or those that leave NaN and infinity alone. */
export const MODES = {
  fast: ['-ffast-math'],
  relaxed: ['-fassociative-math', '-fno-signed-zeros', '-freciprocal-math'],
};

const HERE = fileURLToPath(new URL('.', import.meta.url));

/** WGSL's integers wrap, and its bindings may view one buffer as several types. */
const SEMANTICS = ['-std=c++20', '-fwrapv', '-fno-strict-aliasing', '-fno-exceptions', '-w'];

export class Compiler {
  #flags;
  #folder = mkdtempSync(join(tmpdir(), 'rank23-fast-math-'));
  #main = join(this.#folder, 'main.o');
  #programs = new Map();

  constructor(flags) {
    this.#flags = ['-O2', ...SEMANTICS, ...flags, '-I', HERE];
    try {
      execFileSync('clang', ['-c', join(HERE, 'main.c'), '-o', this.#main]);
    } catch (error) {
      this.destroy();
      if (error.code !== 'ENOENT') throw error;
      throw new Error('These tests need clang. Install it, for example with `apt-get install clang`.', {
        cause: error,
      });
    }
  }

  /** Writes a shader as C++, and gives the path of its program and the arguments with which clang makes that. */
  #prepare(wgsl) {
    const path = join(mkdtempSync(join(this.#folder, 'shader-')), 'shader');
    writeFileSync(`${path}.cpp`, translate(wgsl));
    return { path, args: [...this.#flags, `${path}.cpp`, this.#main, '-lm', '-o', path] };
  }

  /** The path of the shader's program. */
  compileSync(wgsl) {
    if (!this.#programs.has(wgsl)) {
      const { path, args } = this.#prepare(wgsl);
      execFileSync('clang', args);
      this.#programs.set(wgsl, path);
    }
    return this.#programs.get(wgsl);
  }

  async compile(wgsl) {
    if (!this.#programs.has(wgsl)) {
      const { path, args } = this.#prepare(wgsl);
      await promisify(execFile)('clang', args);
      this.#programs.set(wgsl, path);
    }
    return this.#programs.get(wgsl);
  }

  destroy() {
    rmSync(this.#folder, { recursive: true, force: true });
  }
}

/** Runs a program on `bindings`, which are arrays of bytes. It gives their bytes afterwards. */
export function runProgram(path, workgroups, bindings) {
  const head = Uint32Array.of(workgroups, bindings.length, ...bindings.map(({ length }) => length));
  const input = Buffer.concat([new Uint8Array(head.buffer), ...bindings]);
  const output = execFileSync(path, { input, maxBuffer: Infinity, timeout: 60_000 });
  let end = 0;
  return bindings.map(({ length }) => output.subarray(end, (end += length)));
}
