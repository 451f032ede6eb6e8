// Orders a program that has many gathers. With all of them first, every value is live at once, which compiles slowly
// and spills. With each beside its use, hardware waits for one load after another. So they go in groups: a group's
// loads stand together, those of indices before those that use them, and then comes all that the group completes.
import type { Atom, SimpleProgram, SimpleStep } from '../paper/program.js';

/** Sixteen vectors take 48 registers, which leaves a GPU room for many invocations. */
const GROUP = 16;

const isGather = ({ value }: SimpleStep): boolean => value[0] === 'read' && value.length > 2;

export function paceGathers(program: SimpleProgram): SimpleProgram {
  const steps = program.steps.map((step) =>
    step.body ? { ...step, body: { ...step.body, program: paceGathers(step.body.program) } } : step,
  );
  const gathers = steps.filter(isGather);
  if (gathers.length <= GROUP) return { ...program, steps };

  // An index counts as part of its gather, so that the test of its range is done with it.
  const groups = new Map<Atom, number>();
  gathers.forEach(({ name, value: [, , index] }, k) => {
    for (const atom of [name, index])
      if (typeof atom === 'string' && !groups.has(atom)) groups.set(atom, Math.floor(k / GROUP));
  });
  const depths = new Map<Atom, number>();
  const completed = Array.from({ length: Math.ceil(gathers.length / GROUP) }, (): SimpleStep[] => []);
  for (const step of steps) {
    const operands = step.value.slice(1);
    const group = Math.max(...[step.name, ...operands].map((atom) => groups.get(atom) ?? -1));
    groups.set(step.name, group);
    depths.set(step.name, Math.max(0, ...operands.map((atom) => depths.get(atom) ?? 0)) + Number(isGather(step)));
    completed[group]?.push(step);
  }
  const loadsOf = (group: readonly SimpleStep[]): SimpleStep[] =>
    group.filter(isGather).toSorted((x, y) => depths.get(x.name)! - depths.get(y.name)!);
  const wanted = [
    ...steps.filter((step) => step.value[0] === 'read' && !isGather(step)),
    ...completed.flatMap((group) => [...loadsOf(group), ...group]),
    ...steps,
  ];
  return { ...program, steps: inOrderOf(wanted, steps) };
}

/** Each step once, as `wanted` has them, but after the steps that it needs. */
function inOrderOf(wanted: readonly SimpleStep[], steps: readonly SimpleStep[]): SimpleStep[] {
  const waiting = new Map<Atom, number>(steps.map(({ name }, k) => [name, k]));
  return wanted.flatMap(({ name }) => {
    const needed: number[] = [];
    const atoms: Atom[] = [name];
    for (const atom of atoms) {
      const at = waiting.get(atom);
      if (at === undefined) continue;
      waiting.delete(atom);
      needed.push(at);
      atoms.push(...steps[at].value.slice(1));
    }
    return needed.toSorted((x, y) => x - y).map((at) => steps[at]);
  });
}
