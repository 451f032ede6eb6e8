// Figures from AMD machine code. A load only asks for its data, and `s_waitcnt vmcnt(n)` later waits until all but the
// last n loads have arrived. So the code is walked with a clock on which a load takes 1 and all else takes nothing, and
// the time at the end is the number of memory round trips that a lane makes one after another. Both sides of a branch are
// walked, as they are when lanes disagree. A loop is walked once for that figure, and its own figure is what one more
// iteration adds. Values that are the same for all lanes come through another cache, and are not counted.

export interface Figures {
  readonly instructions: number;
  readonly registers: number;
  /** Bytes of a wave that are kept in memory for want of registers. */
  readonly spilled: number;
  readonly loads: number;
  readonly barriers: number;
  readonly roundTrips: number;
  /** The most round trips in one iteration of a loop, with any loop inside it walked once. */
  readonly roundTripsPerIteration: number;
}

/** An atomic is waited for only if it returns the old value, which `glc` asks for. */
const isLoad = (line: string): boolean => /^(buffer|global)_(load|atomic.* glc)/.test(line);

function roundTripsOf(lines: readonly string[]): number {
  const arrivals: number[] = [];
  let now = 0;
  for (const line of lines) {
    if (isLoad(line)) arrivals.push(now + 1);
    const pending = /^s_waitcnt .*vmcnt\((\d+)\)/.exec(line)?.[1];
    if (pending) now = Math.max(now, arrivals.at(-1 - Number(pending)) ?? 0);
  }
  return now;
}

/** The lines of each loop: from a label to the last branch back to it. */
function loopsOf(lines: readonly string[]): string[][] {
  return lines.flatMap((line, start) => {
    const label = /^(BB\d+):/.exec(line)?.[1];
    const end = label ? lines.findLastIndex((other) => /^s_c?branch/.test(other) && other.endsWith(` ${label}`)) : -1;
    return end > start ? [lines.slice(start, end)] : [];
  });
}

/** `report` is what driver.c prints. */
export function figuresOf(report: string): Figures {
  const lines = report.split('\n').map((line) => line.replace(/;.*/, '').trim());
  if (!lines.includes('s_endpgm')) throw new Error('The driver gave no machine code. Use a Mesa built with LLVM.');
  const statistic = (name: string): number => {
    const line = lines.find((other) => other.startsWith(`${name}: `));
    if (!line) throw new Error(`The driver gave no statistic '${name}'.`);
    return Number(line.slice(name.length + 1));
  };
  const perIteration = loopsOf(lines).map((loop) => roundTripsOf([...loop, ...loop]) - roundTripsOf(loop));
  return {
    instructions: lines.filter((line) => line.startsWith('v_')).length,
    registers: statistic('VGPRs'),
    spilled: statistic('Scratch size'),
    loads: lines.filter(isLoad).length,
    barriers: lines.filter((line) => line === 's_barrier').length,
    roundTrips: roundTripsOf(lines),
    roundTripsPerIteration: Math.max(0, ...perIteration),
  };
}
