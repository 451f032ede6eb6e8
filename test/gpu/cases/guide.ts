// Each page of the guide is one program, and must print what the page says. So must the README.
import { assert } from 'chai';
import { casesFor } from '../../support/docs.js';
import { blocksOn, examples } from '../../support/examples.js';

const PAGES = new Set([...examples().keys()].flatMap((key) => key.match(/^(\d-.*?|README)\.md/g) ?? []));

const printsItsOutput = (page) => async (_ctx, run) => {
  let printed = '';
  await run({ console: { log: (...values) => (printed += `${values.join(' ')}\n`) } });
  assert.isNotEmpty(printed);
  assert.equal(printed, blocksOn(page, 'text'));
};

export default casesFor(Object.fromEntries([...PAGES].map((page) => [page, printsItsOutput(page)])));
