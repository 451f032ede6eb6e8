// The kernel of one level of a scan, in which an invocation multiplies one block of neighbours. Those of neighbouring
// invocations lie far apart. So on hardware a workgroup first copies its blocks to a tile, with loads that coalesce and
// that are all asked for together, and the running products leave by the same way. The products are the same either way.
import { dataPlacesOf, lengthOf, type Format } from '../data/elements.js';
import type { Reach } from '../data/stored.js';
import type { View } from '../data/view.js';
import { range } from '../integers.js';
import { fixed, START, type Kernel, type Memory, type Operand } from '../wgsl/kernel.js';
import { Printer } from '../wgsl/printer.js';
import type { Method } from '../wgsl/product.js';
import { hasFastTiles, type Scratch } from '../wgsl/scratch.js';
import { block } from '../wgsl/text.js';
import { assign, elementAt, variable, type Place } from './statements.js';
import { workingFormat } from './task.js';

/** Matrices per invocation. Longer blocks mean fewer dispatches, and fewer invocations to fill a GPU. */
const BLOCK = 16;

const LANES = 64;

/** A tile holds four elements for each lane, or fewer where that would pass this many words, which is 13 KiB. */
const MOST_TILE_WORDS = 3328;
const MOST_PER_LANE = 4;

/** One level of the recursion: `source` holds sequences of `length`. */
export interface Level {
  readonly source: View;
  readonly length: number;
  readonly side: 'right' | 'left';
  readonly method: Method;
  readonly scratch: Scratch;
}

/** Where the products of a level go, and the products of all earlier blocks, which they start from. */
export interface Products {
  readonly out: View;
  /** It takes every running product, and not only the last of each block. */
  readonly isRunning: boolean;
  readonly carries?: View;
}

export const blocksOf = ({ length }: Level): number => Math.ceil(length / BLOCK);

const allBlocksOf = (level: Level): number => (level.source.count / level.length) * blocksOf(level);

interface Operands {
  readonly factors: Operand;
  readonly out: Operand;
  readonly carries?: Operand;
}

/** `blockAt` gives the first block of an invocation. Blocks are counted over all sequences. */
function operandsOf(level: Level, products: Products, blockAt: (invocation: number) => number): Operands {
  const blocks = blocksOf(level);
  const firstOf = (t: number): number => Math.floor(t / blocks) * level.length + (t % blocks) * BLOCK;
  const ofBlocks: Reach = (start, end) => [blockAt(start), blockAt(end)];
  const ofElements: Reach = (start, end) => [firstOf(blockAt(start)), firstOf(blockAt(end))];
  return {
    factors: { name: 'factors', view: level.source, reach: ofElements },
    out: { name: 'products', view: products.out, written: true, reach: products.isRunning ? ofElements : ofBlocks },
    carries: products.carries && {
      name: 'carries',
      view: products.carries,
      reach: (start, end) => [Math.max(blockAt(start) - 1, 0), blockAt(end)],
    },
  };
}

/** The statements that multiply block `t` together. They read element `j` from `factor`, and leave its product in `product`. */
function multiplyBlock(
  { side }: Level,
  printer: Printer,
  memory: Memory,
  { out, carries }: Operands,
  factor: Place,
  product?: Place,
): string[] {
  const [running, next] = ['running', 'next'].map((name) => variable(name, workingFormat(out.view)));
  const [left, right] = side === 'right' ? [running, next] : [next, running];
  return [
    'let head = t / params.blocks * params.length;',
    `let first = head + t % params.blocks * ${BLOCK}u;`,
    `let end = min(first + ${BLOCK}u, head + params.length);`,
    running.declaration,
    next.declaration,
    ...(carries ? block('if (first > head)', assign(printer, running, elementAt(memory, carries, '(t - 1u)'))) : []),
    ...block('for (var j = first; j < end; j++)', [
      ...assign(printer, next, factor),
      ...block(`if (j == ${carries ? 'head' : 'first'})`, assign(printer, running, next)),
      ...block('else', assign(printer, running, left, right)),
      ...(product ? assign(printer, product, running) : []),
    ]),
    ...(product ? [] : assign(printer, elementAt(memory, out, 't'), running)),
  ];
}

function directKernel(level: Level, products: Products): Kernel {
  const operands = operandsOf(level, products, (t) => t);
  return {
    invocations: allBlocksOf(level),
    operands: Object.values(operands).filter(Boolean),
    uniforms: [START, fixed('length', level.length), fixed('blocks', blocksOf(level))],
    print(memory) {
      const printer = new Printer(level.method);
      const [factor, product] = [operands.factors, operands.out].map((operand) => elementAt(memory, operand, 'j'));
      const body = multiplyBlock(level, printer, memory, operands, factor, products.isRunning ? product : undefined);
      return { notes: printer.notes, helpers: printer.helpers, body: ['let t = params.start + i;', ...body] };
    },
  };
}

/** The first word of an element in the tile. A spare word after each block keeps the blocks in different banks. */
const wordInTile = (format: Format, slot: string): string => `(${slot}) * ${lengthOf(format)}u + (${slot}) / ${BLOCK}u`;

function inTile(format: Format, slot: string): Place {
  const words = range(lengthOf(format)).map((k) => `tile[${wordInTile(format, slot)} + ${k}u]`);
  return {
    ...format,
    count: 1,
    load: () => ({ lines: [], values: words }),
    store: (values) => dataPlacesOf(format).map((k) => `${words[k]} = ${values[k]};`),
  };
}

const FIRST_OF_BLOCK = block('fn first_of_block(t: u32) -> u32', [
  `return t / params.blocks * params.length + t % params.blocks * ${BLOCK}u;`,
]);

function tiledKernel(level: Level, products: Products): Kernel {
  const format = workingFormat(products.out);
  const perLane = Math.min(MOST_PER_LANE, Math.floor(MOST_TILE_WORDS / (LANES * lengthOf(format))));
  const together = Math.min(LANES, Math.floor((LANES * perLane) / Math.min(BLOCK, level.length)));
  const all = allBlocksOf(level);
  const operands = operandsOf(level, products, (lane) => Math.min((lane / LANES) * together, all));
  const slots = range(perLane).map((k) => `lane + ${k * LANES}u`);
  return {
    invocations: LANES * Math.ceil(all / together),
    workgroupSize: LANES,
    cooperative: true,
    operands: Object.values(operands).filter(Boolean),
    uniforms: [
      START,
      ...Object.entries({ length: level.length, blocks: blocksOf(level), together, all }).map(([name, value]) =>
        fixed(name, value),
      ),
    ],
    print(memory) {
      const printer = new Printer(level.method);
      const asked = slots.map((slot): Place => {
        const place = elementAt(memory, operands.factors, `min(low + ${slot}, high - 1u)`);
        const loaded = place.load();
        return { ...place, load: () => loaded };
      });
      const arrived = (place: Place): Place => ({ ...place, load: () => ({ ...place.load(), lines: [] }) });
      const element = inTile(format, 'j - low');
      const leaving = (slot: string): string[] =>
        block(
          `if (low + ${slot} < high)`,
          assign(printer, elementAt(memory, operands.out, `(low + ${slot})`), inTile(format, slot)),
        );
      const body = [
        `let first_block = (params.start / ${LANES}u + group.x) * params.together;`,
        'let end_block = min(first_block + params.together, params.all);',
        'let low = first_of_block(first_block); let high = first_of_block(end_block);',
        ...asked.flatMap((place) => place.load().lines),
        ...asked.flatMap((place, k) => assign(printer, inTile(format, slots[k]), arrived(place))),
        'workgroupBarrier();',
        'let t = first_block + lane;',
        ...block(
          'if (t < end_block)',
          multiplyBlock(level, printer, memory, operands, element, products.isRunning ? element : undefined),
        ),
        ...(products.isRunning ? ['workgroupBarrier();', ...slots.flatMap(leaving)] : []),
      ];
      const words = LANES * perLane * lengthOf(format) + (LANES * perLane) / BLOCK;
      const tile = [`var<workgroup> tile: array<${format.element.wordType}, ${words}>;`];
      return { notes: printer.notes, helpers: [tile, FIRST_OF_BLOCK, ...printer.helpers], body };
    },
  };
}

export const blockKernel = (level: Level, products: Products): Kernel =>
  (hasFastTiles(level.scratch) ? tiledKernel : directKernel)(level, products);
