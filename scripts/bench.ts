// npm run bench [-- suite …]
import { measure } from './support/results.js';

await measure('bench', 'bench/main.ts', process.argv.slice(2));
