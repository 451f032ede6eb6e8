import { defineConfig } from 'vite';
import { ALIASES } from '../scripts/support/aliases.ts';

// A relative base lets the built site work from any folder.
export default defineConfig({
  base: './',
  resolve: { alias: ALIASES },
  worker: { format: 'es' },
  build: { target: 'es2022' },
});
