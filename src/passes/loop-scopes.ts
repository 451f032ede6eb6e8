// For the pass `nestLoops`: which instructions of a flat program stand in which loop, and in what order.
import { postOrder } from '../graph.js';
import type { Instruction, InstructionOf, Value } from '../ir/instructions.js';
import { asCounter, isInside } from '../ir/loops.js';
import { isInstruction, operandsOf } from '../ir/operands.js';

export type LoopEnd = InstructionOf<'reduce' | 'fold'>;

export const endsLoop = (instruction: Instruction): instruction is LoopEnd =>
  instruction.tag === 'reduce' || instruction.tag === 'fold';

interface Surroundings {
  /** What a loop takes from outside it. */
  readonly needs: Instruction[];
  /** The counters of the loops in it, at any depth, whose bounds are not constants. */
  readonly variableLoops: number[];
}

const surroundings = new WeakMap<LoopEnd, Surroundings>();

function surroundingsOf(end: LoopEnd): Surroundings {
  if (!surroundings.has(end)) {
    const { inside, outside } = partition(operandsOf(end).slice(1), end.counter);
    const variableLoops = inside.filter(endsLoop).flatMap((inner) => {
      const counter = asCounter(inner.counter);
      return [...(operandsOf(counter).some(isInstruction) ? [counter.id] : []), ...surroundingsOf(inner).variableLoops];
    });
    const bounds = operandsOf(asCounter(end.counter)).filter(isInstruction);
    surroundings.set(end, {
      needs: [...bounds, ...outside],
      variableLoops: [...new Set(variableLoops)].toSorted((x, y) => x - y),
    });
  }
  return surroundings.get(end)!;
}

/** The instructions that must come before this one, in its own block or further out. */
export function needsOf(instruction: Instruction): Instruction[] {
  if (instruction.tag === 'counter' || instruction.tag === 'state') return [];
  return endsLoop(instruction) ? surroundingsOf(instruction).needs : operandsOf(instruction).filter(isInstruction);
}

/** What `results` need within the loop of `counter`, in order, and what those take from outside it. */
export function partition(
  results: readonly Value[],
  counter?: Value,
): { inside: Instruction[]; outside: Instruction[] } {
  const isWithin = (instruction: Instruction): boolean => counter === undefined || isInside(instruction, counter);
  const all = postOrder(results.filter(isInstruction), (next) => (isWithin(next) ? needsOf(next) : [])).toSorted(
    (x, y) => x.id - y.id,
  );
  return { inside: all.filter(isWithin), outside: all.filter((next) => !isWithin(next)) };
}

/** The instructions of one block in an order that works. Reductions that share a loop are one group, and any other instruction is a group by itself. */
export function groupLoopEnds(instructions: readonly Instruction[]): Instruction[][] {
  /** How many loops, one after another, lead up to an instruction. */
  const depths = new Map<Instruction, number>();
  const groups = new Map<Instruction | string, Instruction[]>();
  const groupOf = new Map<Instruction, Instruction[]>();
  for (const next of instructions) {
    const depth =
      needsOf(next).reduce((most, need) => Math.max(most, depths.get(need) ?? 0), 0) + Number(endsLoop(next));
    depths.set(next, depth);
    // A loop that may overrun would take those that share the loop around it along.
    const key =
      next.tag === 'reduce' ? `${asCounter(next.counter).id} ${depth} ${surroundingsOf(next).variableLoops}` : next;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(next);
    groupOf.set(next, groups.get(key)!);
  }
  return postOrder([...groups.values()], (group) =>
    group.flatMap(needsOf).flatMap((need) => (groupOf.has(need) ? [groupOf.get(need)!] : [])),
  );
}
