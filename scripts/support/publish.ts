import { readFileSync, writeFileSync } from 'node:fs';
import { fromRoot } from './aliases.js';

/** Replaces what a page has between each `<!-- name -->` and the next `<!-- end -->` by the part of that name. */
export function publish(page: string, parts: ReadonlyMap<string, string>): void {
  const path = fromRoot(page);
  const text = readFileSync(path, 'utf8').replace(/<!-- ([\w:-]+) -->[^]*?<!-- end -->/g, (_, name: string) => {
    if (!parts.has(name))
      throw new Error(`The results have no ${name}, which ${page} shows. Measure all of them anew.`);
    return `<!-- ${name} -->\n\n${parts.get(name)}\n\n<!-- end -->`;
  });
  writeFileSync(path, text);
}
