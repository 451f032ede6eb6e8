import { add, computeCpu, formula, multiplyCpu } from 'rank23';
import { expect, test, vi } from 'vitest';
import { fromHalfBits, toHalfBits } from '../../src/elements/half-bits.js';
import { FOUR_LAYOUTS, LAYOUTS, pack, product, products, smallIntegers, unpack } from '../support/reference.js';

const plus0 = (values) => Array.from(values, (value) => value + 0);

test.for(FOUR_LAYOUTS.flatMap((layout) => [Float32Array, Int32Array].map((Type) => [layout, Type.name, Type])))(
  'multiplyCpu in %s %s, into a new array, a padded one, or an input',
  ([layout, , Type]) => {
    const [a, b] = [1, 2].map((seed) => smallIntegers(4100 * LAYOUTS[layout].size, seed, Type));
    expect(plus0(multiplyCpu(a, b, { layout }))).toEqual(plus0(products(a, b, layout)));
    expect(plus0(multiplyCpu(a, b, { layout, out: new Type(a.length).fill(777) }))).toEqual(
      plus0(products(a, b, layout, 777)),
    );
    for (const k of [0, 1]) {
      const inputs = [a.slice(), b.slice()];
      expect(plus0(unpack(multiplyCpu(...inputs, { layout, out: inputs[k] }), layout).flat())).toEqual(
        plus0(unpack(products(a, b, layout), layout).flat()),
      );
      expect(inputs[1 - k].join()).toBe([a, b][1 - k].join());
    }
  },
);

test('one matrix applies to the batch, even from inside the output', () => {
  const all = smallIntegers(9 * 5000, 1);
  const expected = pack(unpack(all).map((m) => product(m, unpack(all.subarray(0, 9))[0])));
  expect(plus0(multiplyCpu(all, all.subarray(0, 9), { out: all }))).toEqual(plus0(expected));
});

test('other arrays are converted only where nothing is lost', () => {
  const nine = (value) => Array(9).fill(value);
  expect(multiplyCpu(nine(0.1), nine(1))).toBeInstanceOf(Float32Array);
  expect(multiplyCpu(nine(2), Int32Array.from(nine(3)))).toEqual(Int32Array.from(nine(18)));
  expect(() => multiplyCpu(nine(0.5), new Int32Array(9))).toThrow(/a\[0\] is 0.5.*i32/);
  expect(() => multiplyCpu(nine(1), nine(1e300))).toThrow(/b\[0\] is 1e\+300/);
  for (const bad of [
    nine('1'),
    nine([1]),
    new BigInt64Array(9),
    null,
    'abcdefghi',
    new DataView(new ArrayBuffer(36)),
  ]) {
    expect(() => multiplyCpu(bad, nine(1))).toThrow(expect.objectContaining({ code: 'type' }));
  }
});

test('every half survives the way there and back, and ties round to even', () => {
  const wrong = [];
  for (let bits = 0; bits < 0x7c00; bits++) {
    const value = fromHalfBits(bits);
    const tie = (value + (bits === 0x7bff ? 65_536 : fromHalfBits(bits + 1))) / 2;
    if (toHalfBits(value) !== bits || toHalfBits(-value) !== bits + 0x8000 || toHalfBits(tie) !== bits + (bits & 1))
      wrong.push(bits);
  }
  expect(wrong).toEqual([]);
  expect([0x3c00, 0x0001, 0x7bff, 0xfc00, 0x7e00].map(fromHalfBits)).toEqual([1, 2 ** -24, 65_504, -Infinity, NaN]);
});

test('an error in compiling is not taken for a content security policy', () => {
  const shifted = (by) =>
    computeCpu(
      formula({ x: 'scalar' }, ({ x }) => add(x, by)),
      { x: [1] },
    );
  const compile = vi.spyOn(globalThis, 'Function').mockImplementationOnce(function () {
    throw new TypeError('a fault');
  });
  try {
    expect(() => shifted(0.25)).toThrow('a fault');
    expect([...shifted(0.75)]).toEqual([1.75]);
    expect(compile).toHaveBeenCalledTimes(2);
  } finally {
    compile.mockRestore();
  }
});
