// What a case of the race provides. Each is a file in cases/, and is listed in cases/index.ts.
import type { Entrant } from '../../bench/measure.js';
import type { Rig } from '../../bench/rig.js';

export type Mode = 'resident' | 'transfers';

export interface Lane {
  readonly label: string;
  /** The name of a colour in page.css, which also chooses the shape of the chart's points. */
  readonly colour: 'guarded' | 'bare' | 'wgsl' | 'cpu' | 'floor' | 'direct' | 'tiled';
  /** It computes something else, for comparison, and so cannot win. */
  readonly yardstick?: boolean;
  /** It is left out on a software adapter. */
  readonly needsHardware?: boolean;
}

/** Makes the entrant `cpu`, which runs the case's `onCpu` on these arrays in a worker. */
export type CpuEntrant = <Result>(inputs: Float32Array[], check: (result: Result) => void) => Promise<Entrant>;

export interface RaceCase {
  /** Its name in the menu, and a sentence or two about it. */
  readonly title: string;
  readonly about: string;
  /** What is counted, in the plural. */
  readonly unit: string;
  readonly sizes: readonly number[];
  /** The title of the axis of sizes. */
  readonly axis: string;
  /** A size in words, such as "1,024 pairs". */
  describe(size: number): string;
  /** The units in one run at this size. */
  work(size: number): number;
  /** The first is the library's default, which the verdict compares the winner with. */
  readonly lanes: Readonly<Record<string, Lane>>;
  /**
   * An entrant with a check for each lane, under the lane's key. One named `transfers <key>` stands for that lane
   * with transfers; a lane without one has the same figure in both modes.
   */
  entrants(rig: Rig, size: number, cpu: CpuEntrant): Promise<Entrant[]>;
  /** For a case with a lane on the CPU. It runs in the worker, and gives the call to be timed, whose result goes to the check. */
  onCpu?(inputs: Float32Array[]): () => unknown;
}
