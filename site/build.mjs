// npm run manual [-- folder]: builds the manual, and the API reference from the doc comments, as a static site.
// It fails for a broken link, and for an export that has no comment.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Application, Converter, ReflectionKind, TSConfigReader } from 'typedoc';

const out = resolve(process.argv[2] ?? 'demo/dist/manual');
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const PARTS = {
  Guide: ['docs/guide/*.md', 'docs/programs.md'],
  Reference: ['docs/reference/*.md'],
  Internals: ['docs/architecture.md', 'docs/internals/*.md'],
};
const ENTRY_POINTS = ['src/index.ts', 'src/large/index.ts', 'src/reflect/index.ts', 'src/schemes/index.ts'];

const app = await Application.bootstrapWithPlugins(
  {
    name: 'rank23',
    tsconfig: 'site/tsconfig.json',
    entryPoints: ENTRY_POINTS,
    readme: 'README.md',
    projectDocuments: Object.values(PARTS).flat(),
    plugin: [fileURLToPath(import.meta.resolve('typedoc-plugin-missing-exports'))],
    internalModule: 'Supporting types',
    excludeExternals: true,
    disableSources: true,
    searchInComments: true,
    searchInDocuments: true,
    navigation: { includeGroups: true, includeFolders: false },
    groupOrder: ['Guide', 'Reference', 'Functions', 'Modules', 'Internals', '*'],
    sort: ['alphabetical'],
    highlightLanguages: ['js', 'ts', 'sh', 'wgsl'],
    validation: { notExported: false },
  },
  [new TSConfigReader()],
);

/** A page takes its title from its first heading, and its part of the manual from its path. */
app.converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, page) => {
  const path = app.files.getReflectionPath(page).replaceAll('\\', '/');
  const part = Object.keys(PARTS).find((name) =>
    PARTS[name].some((pattern) => path.includes(pattern.replace('*.md', ''))),
  );
  page.name = /^# (.*)/.exec(readFileSync(path, 'utf8'))[1];
  page.frontmatter.group = part;
});

const project = await app.convert();
if (!project) process.exit(1);
for (const module of project.children) module.name = module.name === 'index' ? 'rank23' : `rank23/${module.name}`;

/** What the comment of an export or a method lacks. A function's comment is that of its first overload. */
function gapsOf(item) {
  const [first] = item.kindOf(ReflectionKind.FunctionOrMethod) ? item.signatures : [];
  const comment = (first ?? item).comment;
  const needsTags = item.kindOf(ReflectionKind.Function);
  return [
    ...(comment?.summary.length ? [] : ['a summary']),
    ...(first?.parameters ?? []).filter((parameter) => !parameter.comment).map(({ name }) => `@param ${name}`),
    ...(needsTags ? ['@returns', '@throws', '@example'].filter((tag) => !comment?.getTag(tag)) : []),
  ];
}

const exported = project.children
  .flatMap(({ children }) => children)
  .filter((item) => !item.kindOf(ReflectionKind.Module));
const methods = exported.flatMap((item) => item.getChildrenByKind?.(ReflectionKind.Method) ?? []);
for (const item of [...exported, ...methods]) {
  for (const gap of gapsOf(item)) app.logger.error(`The comment of ${item.getFriendlyFullName()} lacks ${gap}.`);
}

app.validate(project);
await app.generateDocs(project, out);
if (app.logger.hasErrors() || app.logger.hasWarnings()) process.exitCode = 1;
