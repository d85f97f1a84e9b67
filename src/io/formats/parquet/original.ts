/** The Parquet files that a table was read from, for its columns to be copied. */
import type { Original, Reading } from '../types.js';
import type { Chunk } from './chunk.js';
import type { Field } from './schema.js';

export interface ParquetOriginal extends Original {
  /** The first of the files, which all have its schema. */
  file: Buffer;
  fields: Field[];
  /** The file's key-value metadata. */
  metadata: Map<string, string | undefined>;
  /** Each row group's last line, and the stored columns that it has. */
  groups: { end: number; chunk(leaf: number): Chunk }[];
  /** The lines of the rows that the reader gave no cells for, in order. */
  blankLines: number[];
  reading: Reading;
  /** An error of ours for one that came of reading it. */
  damaged(error: unknown): Error;
}

export function lineCount({ groups }: ParquetOriginal): number {
  return groups.at(-1)?.end ?? 0;
}

/** Several files as one, whose lines count through all. Nothing unless they have one schema. */
export function joinOriginals(
  originals: readonly ParquetOriginal[],
): { original: ParquetOriginal; offsets: number[] } | undefined {
  const schemaOf = ({ fields }: ParquetOriginal): string => JSON.stringify(fields);
  if (new Set(originals.map(schemaOf)).size !== 1) return undefined;
  const offsets = [0];
  for (const one of originals) offsets.push(offsets[offsets.length - 1] + lineCount(one));
  const groups = originals.flatMap((one, at) =>
    one.groups.map((group) => ({ ...group, end: offsets[at] + group.end })),
  );
  const blankLines = originals.flatMap((one, at) => one.blankLines.map((line) => offsets[at] + line));
  return { original: { ...originals[0], groups, blankLines }, offsets };
}
