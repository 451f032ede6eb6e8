export { examples, runExample } from '../../bench/examples.js';
