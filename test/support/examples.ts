export { blocksOn, examples, runExample } from '../../bench/examples.js';
