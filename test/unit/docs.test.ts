import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as rank23 from '../../src/index.js';
import { NAMES } from '../gpu/suite.js';
import { examples } from '../support/examples.js';

const read = (path) => readFileSync(path, 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test('every JavaScript example has a test', () => {
  const fixtures = [...NAMES, read('test/package/interop.ts'), read('test/package/installed.test.ts')].join('\n');
  expect(examples().size).toBeGreaterThan(20);
  const isRun = (key) => fixtures.includes(key) || NAMES.includes(`guide: ${key.split('#')[0]}`);
  expect([...examples().keys()].filter((key) => !isRun(key))).toEqual([]);
});

test('every link leads to a file and a heading', () => {
  for (const page of PAGES) {
    for (const [, path, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = path ? page.replace(/[^/]*$/, path) : page;
      expect(existsSync(target), `${page}: ${path}`).toBe(true);
      const slugs =
        anchor &&
        [...read(target).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
          title
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replaceAll(' ', '-'),
        );
      if (anchor) expect(slugs, page).toContain(anchor);
    }
  }
});

test('the reference names every export', () => {
  const text = PAGES.filter((page) => page.includes('reference'))
    .map(read)
    .join();
  expect(Object.keys(rank23).filter((name) => !new RegExp(`[\`{ ]${name}\\b`).test(text))).toEqual([]);
});
