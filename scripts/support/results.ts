// Runs a benchmark page, prints its tables, and keeps them as JSON under bench/results.
import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import type { Results } from '../../bench/table.js';
import { fromRoot } from './aliases.js';
import { callInChrome } from './page.js';

export interface Saved extends Results {
  readonly version: 1;
  /** Where it ran, as a sentence. */
  readonly hardware: string;
}

/** The batch sizes of the race against peers, as powers of two. */
export const POWERS: number[] = [10, 12, 14, 16, 18, 20, 22];

export function saveResult(name: string, content: string | Uint8Array): void {
  mkdirSync(fromRoot('bench/results'), { recursive: true });
  writeFileSync(fromRoot(`bench/results/${name}`), content);
  console.log(`Wrote bench/results/${name}`);
}

export async function measure(name: string, entry: string, ...args: unknown[]): Promise<Saved> {
  const { result, browser } = await callInChrome<Results>(entry, 'run', ...args);
  const { adapter } = result;
  const kind = adapter.software ? 'a **software adapter**, which says nothing of a real GPU' : 'a hardware adapter';
  const hardware = `Measured on \`${adapter.name}\`, ${kind}. ${browser}, ${availableParallelism()} cores of ${cpus()[0].model.trim()}.`;
  console.log(`\n${hardware}\n`);
  const saved: Saved = { version: 1, hardware, ...result };
  saveResult(`${name}.json`, JSON.stringify(saved));
  return saved;
}
