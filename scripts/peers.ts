// npm run bench:peers [-- power …], for batches of 2^power pairs.
import { measure, POWERS } from './support/results.js';

const powers = process.argv.slice(2).map(Number);
if (powers.some((power) => !Number.isInteger(power) || power < 0 || power > 22)) {
  throw new Error(`The sizes are ${process.argv.slice(2).join(', ')}. Give powers of two from 0 to 22, such as 20.`);
}
await measure('peers', 'bench/peers/main.ts', powers.length ? powers : POWERS);
