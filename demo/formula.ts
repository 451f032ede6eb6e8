// The simulation's source. It needs no GPU.
/* oxlint-disable import/default, import/no-named-as-default -- the linter reads the modules, where Vite gives their text */
import Prism from 'prismjs';
import 'prismjs/components/prism-typescript.js';
import { byId } from './dom.js';
import forces from './mpm/forces.ts?raw';
import material from './mpm/material.ts?raw';
import step from './mpm/step.ts?raw';

export function showFormula(): void {
  for (const [id, files] of Object.entries({ 'source-step': [step], 'source-physics': [material, forces] })) {
    const code = files.map((text) => text.replace(/^(import [^;]*;\s*)+/, '')).join('\n');
    byId(id).innerHTML = Prism.highlight(code, Prism.languages.typescript, 'typescript');
    byId(`${id}-lines`).textContent = `${code.trimEnd().split('\n').length} lines`;
  }
}
