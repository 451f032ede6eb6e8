// How the product of blocks is shared out among invocations.

export interface Blocking {
  /** The rows and columns that one invocation computes, each a multiple of 4. */
  readonly rows: number;
  readonly columns: number;
  /** Steps of the inner index in one iteration of the loop. */
  readonly depth: number;
  /** Invocations along each side of a workgroup that shares its strips, or 1 for no sharing. */
  readonly side: number;
  /** A software adapter pays for each bounds check, so it moves many quads as one element. */
  readonly isSoftware?: boolean;
}

export const BLOCKINGS = {
  /** Every load is slow in software, and registers spill whatever the block, so the block is large. */
  software: { rows: 16, columns: 32, depth: 4, side: 1, isSoftware: true },
  /** A fifth faster than that, and three times as slow to compile. */
  softwareWide: { rows: 32, columns: 32, depth: 6, side: 1, isSoftware: true },
  /** 64 sums fit in the registers of a GPU. */
  registers: { rows: 8, columns: 8, depth: 1, side: 1 },
  shared: { rows: 8, columns: 8, depth: 8, side: 8 },
} as const satisfies Record<string, Blocking>;

/** The quads across a strip of A, and across one of B. */
export const stripsOf = ({ rows, columns, side }: Blocking): number[] =>
  [rows, columns].map((size) => (size * side) / 4);
