import { assert } from 'chai';
import { printProgram } from '../../../src/ir/print.js';
import { passObservers } from '../../../src/passes/index.js';
import { casesFor } from '../../support/docs.js';
import { examples } from '../../support/examples.js';
import { same } from '../harness.js';

export default casesFor({
  async 'architecture.md#One formula, from the call to the dispatch'(ctx, run) {
    const [X, T, out] = [
      [-1, 2],
      [0, 10],
      [9, 9],
    ].map((values) => ctx.upload(values, { layout: 'scalar' }));
    const printed = new Map();
    const observe = (pass, program) => printed.set(pass, `${printProgram(program)}\n`);
    passObservers.add(observe);
    const { job } = await run({ X, T, out }).finally(() => passObservers.delete(observe));
    job.run();
    same(await out.read(), [6, 92]);
    assert.equal(printed.get('lower'), examples('text').get('architecture.md#Lowering'));
    assert.equal([...printed.values()].at(-1), examples('text').get('architecture.md#Passes'));
    assert.include(job.wgsl.replace(/^ {2}/gm, ''), examples('wgsl').get('architecture.md#The kernel'));
  },
});
