// npm run shaders: rewrites shaders/.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { fromRoot } from './support/aliases.js';
import { standardShaders } from './support/shaders.js';

mkdirSync(fromRoot('shaders'), { recursive: true });
for (const name of readdirSync(fromRoot('shaders'))) if (name.endsWith('.wgsl')) rmSync(fromRoot(`shaders/${name}`));
for (const [name, code] of standardShaders()) writeFileSync(fromRoot(`shaders/${name}`), code);
