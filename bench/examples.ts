// The examples in the README and the docs, found by page and heading, and run as they are written.
const PAGES = import.meta.glob<string>(['../README.md', '../docs/**/*.md'], {
  query: '?raw',
  import: 'default',
  eager: true,
});

/** Each block of one language, by 'page.md#Heading'. */
export function examples(language: string = 'js'): Map<string, string> {
  const found = new Map<string, string>();
  for (const [path, text] of Object.entries(PAGES)) {
    let heading: string | undefined;
    for (const [, title, kind, code] of text.matchAll(/^#+ (.*)$|^```(\w*)\n([^]*?)^```/gm)) {
      heading = title ?? heading;
      const key = `${path.split('/').at(-1)}#${heading}`;
      if (kind === language) found.set(key, (found.get(key) ?? '') + code);
    }
  }
  return found;
}

/** All the blocks of one language on a page, as one text. */
export const blocksOn = (page: string, language: string): string =>
  [...examples(language)].flatMap(([key, code]) => (key.startsWith(`${page}#`) ? code : [])).join('');

/** Runs the example under a heading, or a whole page, with `given` in scope and `modules` behind its imports, and gives all that it declares. */
export function runExample<Declared>(key: string, modules: object, given: object): Promise<Declared> {
  const code = (examples().get(key) ?? blocksOn(key, 'js'))
    .replace(/^import '.*';$/gm, '')
    .replace(
      /^import (?:\* as (\w+)|(\w+)|(\{[^}]*\})) from '(.*)';$/gm,
      (_, all, main, named, from) => `const ${all ?? main ?? named} = modules['${from}']${main ? '.default' : ''};`,
    );
  const names = [...code.matchAll(/^const (\w+|\[.*?\]|\{.*?\}) =/gm)].flatMap(([, pattern]) => pattern.match(/\w+/g));
  const body = `return (async () => {\n${code}\nreturn { ${names} }; })();`;
  return new Function('modules', ...Object.keys(given), body)(modules, ...Object.values(given));
}
