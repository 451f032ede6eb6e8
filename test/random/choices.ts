// Random choices and random data, drawn from a generator of fast-check.
import { ENTRIES, range } from './values.js';

/** Small dyadic numbers, whose sums and products are mostly exact in f32. */
const NUMBERS = {
  f32: [-3, -2, -1.5, -1, -0.5, 0, 0.25, 0.5, 1, 1, 1.5, 2, 2, 3, 4],
  i32: [-3, -2, -1, 0, 1, 1, 2, 3, 5],
  u32: [0, 1, 1, 2, 2, 3, 4, 7],
};

export class Choices {
  constructor(random) {
    this.random = random;
  }

  between(least, most) {
    return this.random.nextInt(least, most);
  }

  chance(probability) {
    return this.between(0, 999) < 1000 * probability;
  }

  /** One of the items, or undefined if there are none. */
  oneOf(items) {
    return items.length ? items[this.between(0, items.length - 1)] : undefined;
  }

  weighted(items, weightOf) {
    let rest = (this.between(0, 99_999) / 100_000) * items.reduce((total, item) => total + weightOf(item), 0);
    return items.find((item) => (rest -= weightOf(item)) < 0);
  }

  /** One of the keys of a record of weights. */
  keyOf(weights) {
    return this.weighted(Object.keys(weights), (key) => weights[key]);
  }

  shuffled(items) {
    return items
      .map((item) => ({ item, key: this.between(0, 2 ** 30) }))
      .toSorted((a, b) => a.key - b.key)
      .map(({ item }) => item);
  }

  entries(shape, type) {
    return range(ENTRIES[shape]).map(() => this.oneOf(NUMBERS[type] ?? NUMBERS.i32));
  }
}
