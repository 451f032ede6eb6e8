import type { Dimensions } from '../../paper/program.js';
import { failAt } from './text.js';

/** The dimensions of a form that gives the rows and columns of its three factors. */
export function dimensionsFromShapes(shapes: number[][], line: number): Dimensions {
  const [[m, k], [inner, n], third] = shapes;
  if (!(m * k * n) || inner !== k || ![`${m},${n}`, `${n},${m}`].includes(`${third}`)) {
    failAt(
      line,
      `the three factors are ${shapes.map((shape) => shape.join('×')).join(', ')}. They must be m×k, k×n, and m×n or n×m.`,
    );
  }
  return [m, k, n];
}
