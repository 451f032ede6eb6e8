// The page side of the test under a content security policy.
import { computeCpu, formula } from 'rank23';
import { FIELDS } from '../support/fields.js';
import { seeded } from '../support/reference.js';
import { INPUTS, randomFormula, randomInputs, stored, functionCount } from '../support/vocabulary.js';

/** The result of one formula for each function and type, as text. */
export function everyFunction() {
  return Object.values(FIELDS).flatMap((f) =>
    Array.from({ length: functionCount(f) }, (_, top) => {
      const random = seeded(Math.imul(top + 1, 2654435761));
      const elements = [0, 1].map(() => randomInputs(f, random));
      const arrays = Object.keys(INPUTS).map((name) => [
        name,
        f.Type.from(elements.slice(name === 'w' ? 1 : 0).flatMap((x) => stored(x[name]))),
      ]);
      return computeCpu(formula(INPUTS, randomFormula(f, random, top).build), Object.fromEntries(arrays), {
        type: f.type,
      }).join();
    }),
  );
}

/** The same in a later task, since the test driver's own calls are exempt from the policy. */
export async function underPolicy() {
  const policy = Object.assign(document.createElement('meta'), {
    httpEquiv: 'Content-Security-Policy',
    content: "script-src 'self'",
  });
  document.head.append(policy);
  let violations = 0;
  document.addEventListener('securitypolicyviolation', () => violations++);
  const later = () => new Promise((resolve) => setTimeout(resolve, 50));
  await later();
  const results = everyFunction();
  await later();
  return { results, violations };
}
