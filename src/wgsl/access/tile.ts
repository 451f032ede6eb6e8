// Tiled access, for hardware that coalesces. The elements of a workgroup are one contiguous block, so lane n moves
// words n, n + size, … of it, and then picks its own element out of workgroup memory.
//
// A lane asks for all its words of all operands before it stores any, so it waits for memory once. Past the end of the
// batch it asks for the last word again, since a load in a loop or under a condition would wait alone. Each input has
// its own part of the tile, so one barrier serves them all. An output takes over the part of an input of its stride,
// where a lane overwrites only what it alone has read, and one more barrier serves all outputs.
import { hasPadding } from '../../data/layouts.js';
import { isDense } from '../../data/view.js';
import { range } from '../../integers.js';
import type { Binding, Field } from '../bindings.js';
import type { Loaded } from '../kernel.js';
import { block } from '../text.js';
import { cast, loadValues, startAt, type Access } from './access.js';

/** The 16 KiB of workgroup memory that every device has. */
const MAX_WORDS = 4096;

const barrierFor = (moves: readonly string[]): string[] => (moves.length ? ['workgroupBarrier();'] : []);

/** The statements that move a whole block, and the memory that they need. Each tiled binding adds its own. */
export class Tile {
  words = 0;
  readonly #requests: string[] = [];
  readonly #fills: string[] = [];
  readonly #flushes: string[] = [];
  readonly #size: number;
  readonly #type: string;
  /** The parts that only an input has, or only an output. */
  readonly #unshared: { at: number; stride: number; writable: boolean }[] = [];

  /** `type` is the scalar type of the tile. */
  constructor(size: number, type: string) {
    this.#size = size;
    this.#type = type;
  }

  /** The first word of a part for a binding, if there is room. */
  #reserve(stride: number, writable: boolean): number | undefined {
    const shared = this.#unshared.findIndex((part) => part.stride === stride && part.writable !== writable);
    if (shared >= 0) return this.#unshared.splice(shared, 1)[0].at;
    const at = this.words;
    const end = at + (this.#size * stride) / 4;
    if (end > MAX_WORDS) return undefined;
    this.words = end;
    this.#unshared.push({ at, stride, writable });
    return at;
  }

  access(array: string, { fields: [field, other], start, end }: Binding): Access | undefined {
    const { name, view, reach, written = false } = field.operand;
    const { element, layout, stride } = view;
    const contiguous = !other && !reach && isDense(view) && !layout.planar;
    // Storing a whole block would overwrite padding, and a scalar is coalesced as it is.
    const suits = !(written && hasPadding(layout)) && stride > 4;
    const at = contiguous && suits ? this.#reserve(stride, written) : undefined;
    if (at === undefined) return undefined;

    const size = this.#size;
    const perElement = stride / 4;
    const { uniforms, plus } = startAt(name, (field.origin - start) / 4);
    const inBlock = (word: string): string => `${array}[${plus}first * ${perElement}u + ${word}]`;
    const fromTile = (word: string): string => cast(`tile[${at}u + ${word}]`, this.#type, element.wordType);
    const toTile = (word: string, value: string): string =>
      `tile[${at}u + ${word}] = ${cast(value, element.wordType, this.#type)};`;
    const ofLane = (k: number): string => `lane * ${perElement}u + ${k}u`;
    const moved = range(perElement).map((k) => `lane + ${k * size}u`);
    const flush = (word: string): string => `${inBlock(word)} = ${fromTile(word)};`;
    if (written) {
      this.#flushes.push(
        ...block(`if (live == ${size}u)`, moved.map(flush)),
        ...block('else', [`for (var w = lane; w < live * ${perElement}u; w += ${size}u) { ${flush('w')} }`]),
      );
    } else {
      moved.forEach((word, k) => {
        this.#requests.push(`let ${name}_word${k} = ${inBlock(`min(${word}, live * ${perElement}u - 1u)`)};`);
        this.#fills.push(toTile(word, `${name}_word${k}`));
      });
    }
    return {
      start,
      end,
      item: element.wordType,
      source: [],
      uniforms,
      isTiled: true,
      load: (_field, _index, local) => loadValues(field, local, (k) => fromTile(ofLane(k))),
      store: (_field, _index, results) => results.map((value, k) => toTile(ofLane(k), value)),
    };
  }

  /** Loads a lane's own element. One that does not go through the tile is asked for with those that do. */
  load(access: Access, field: Field, name: string): Loaded {
    const loaded = access.load(field, '(first + min(lane, live - 1u))', name);
    if (access.isTiled) return loaded;
    this.#requests.push(...loaded.lines);
    return { ...loaded, lines: [] };
  }

  /** The statements of a workgroup, given those of one element. */
  around(body: readonly string[]): string[] {
    return [
      `let first = group.x * ${this.#size}u;`,
      `let live = min(params.count - first, ${this.#size}u);`,
      ...this.#requests,
      ...this.#fills,
      ...barrierFor(this.#fills),
      ...body,
      ...barrierFor(this.#flushes),
      ...this.#flushes,
    ];
  }
}
