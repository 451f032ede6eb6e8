// Translates a WGSL compute shader to C++. Expressions and control flow are nearly the same in both languages, so only
// declarations, literals and a few operators are rewritten, and `wgsl.h` supplies the types and built-in functions.

/** The names that WGSL allows and C++ does not. */
const RESERVED = /\b(main|float|double|int|long|short|char|signed|unsigned|void|and|or|not|xor|compl)\b/g;

const NUMBER =
  /(?<![\w.])(?:0x[\da-f]*\.?[\da-f]*p[+-]?\d+f?|0x[\da-f]+[iu]?|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?[fiu]?)/gi;

/** A float with no suffix is an f32 here, where C++ would make it a double. */
function literal(text) {
  if (/^0x[^p]*$|^\d+[iu]?$/i.test(text)) return text.replace(/i$/, '');
  const digits = text.replace(/f$/, '');
  return /^\d+$/.test(digits) ? `${digits}.f` : `${digits}f`;
}

/** The members of a struct, or the parameters of a function. */
const declarationsIn = (list) =>
  [...list.matchAll(/(?:@builtin\((\w+)\)\s*)?(\w+)\s*:\s*([^:]+?)\s*(?=,\s*(?:@|\w+\s*:)|,?\s*$)/g)].map(
    ([, builtin, name, type]) => ({ builtin, name, type }),
  );

/** What each built-in input is, in the loops of `run_workgroups`. */
const BUILTINS = {
  global_invocation_id: 'vec3u(group * size + lane, 0u, 0u)',
  local_invocation_id: 'vec3u(lane, 0u, 0u)',
  local_invocation_index: 'lane',
  workgroup_id: 'vec3u(group, 0u, 0u)',
  num_workgroups: 'vec3u(groups, 1u, 1u)',
};

function translateExpressions(code) {
  const members = new Set([...code.matchAll(/(\w+)\s*:/g)].map(([, name]) => name));
  return code
    .replace(RESERVED, '$1_')
    .replace(NUMBER, literal)
    .replace(/(\w*)\.([xyzw]{1,4})\b/g, (text, of, letters) => {
      if (of === 'params' && members.has(letters)) return text;
      const positions = [...letters].map((letter) => 'xyzw'.indexOf(letter));
      return positions.length === 1 ? `${of}[${positions}]` : `${of}.swizzle<${positions}>()`;
    })
    .replace(/ (\/|%|<<|>>) /g, ' $1 checked $1 ')
    .replace(/\b([iu]32)\(/g, 'to_$1(')
    .replace(/\bloop\s*\{/g, 'for (;;) {')
    .replace(/(?<!\w)_ = /g, '(void) ');
}

const translateVariables = (code) =>
  code
    .replace(
      /\b(let|const|var(?:<private>|<workgroup>)?)\s+(\w+)\s*(?::\s*([^=;]+?))?\s*([=;])/g,
      (_, kind, name, type, end) => {
        const declaration = `${kind.startsWith('var') ? '' : 'const '}${type ?? 'auto'} ${name}`;
        return end === '=' ? `${declaration} =` : `${declaration}{};`;
      },
    )
    .replace(/\balias\s+/g, 'using ');

/** The source defines `run_workgroups`, which `main.c` calls. */
export function translate(wgsl) {
  const source = wgsl.replace(/\/\/.*|let params = params;/g, '');
  const [structs, globals, prototypes, binding] = [[], [], [], []];
  let [size, inputs] = ['', []];
  const functions = translateExpressions(source)
    .replace(/\bstruct\s+(\w+)\s*\{([^}]*)\};?/g, (_, struct, list) => {
      const members = declarationsIn(list).map(({ name, type }) => `alignas(alignment<${type}>) ${type} ${name};`);
      structs.push(`struct ${struct} { ${members.join(' ')} };`);
      return '';
    })
    .replace(/@group\(0\)\s*@binding\((\d+)\)\s*var<[^>]*>\s*(\w+)\s*:\s*([^;]+);/g, (_, k, name, type) => {
      globals.push(`static ${type} ${name};`);
      binding.push(`bind_resource(${name}, resources[${k}], sizes[${k}]);`);
      return '';
    })
    .replace(/@compute\s*@workgroup_size\((\w+)\)/, (_, given) => {
      size = given;
      return '';
    })
    .replace(/\bfn\s+(\w+)\s*\(([^{]*)\)\s*(?:->\s*([^{]+?))?\s*\{/g, (_, called, list, result = 'void') => {
      const parameters = declarationsIn(list);
      if (called === 'main_') inputs = parameters.map(({ builtin }) => BUILTINS[builtin]);
      const head = `static ${result} ${called}(${parameters.map(({ name, type }) => `${type} ${name}`).join(', ')})`;
      prototypes.push(`${head};`);
      return `${head} {`;
    });
  return `#include "wgsl.h"
extern "C" void run_in_step(void (*invocation)(u32, u32, u32), u32 groups, u32 group, u32 size), workgroupBarrier();
#define storageBarrier workgroupBarrier
namespace shader {
${[...structs, ...globals, ...prototypes].join('\n')}
${translateVariables(functions)}
extern "C" void run_workgroups(u32 groups, char **resources, const u32 *sizes) {
  ${binding.join('\n  ')}
  static const u32 size = ${size};
  const auto invocation = [](u32 groups, u32 group, u32 lane) { main_(${inputs.join(', ')}); };
  for (u32 group = 0; group < groups; group++) {
    if (${/Barrier\(/.test(source)}) run_in_step(invocation, groups, group, size);
    else for (u32 lane = 0; lane < size; lane++) invocation(groups, group, lane);
  }
}
}
`;
}
