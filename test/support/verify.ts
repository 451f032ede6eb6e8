// Importing this has the IR verified after every pass.
import { verifyProgram } from '../../src/ir/verify.js';
import { passObservers } from '../../src/passes/index.js';

passObservers.add((pass, program) => {
  try {
    verifyProgram(program);
  } catch (error) {
    throw new Error(`After ${pass}: ${error.message}`, { cause: error });
  }
});
