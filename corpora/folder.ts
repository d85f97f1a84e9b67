/** Where the data sets are. None of them is part of this project; `docs/reproduction.md` says where to get them. */
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openSource } from '../src/io/formats/source.js';
import type { SourceOptions } from '../src/io/formats/types.js';
import { GramsieveError } from '../src/support/errors.js';

/** This file runs from dist/corpora. */
export const PROJECT_ROOT = fileURLToPath(new URL('../..', import.meta.url));

export function corporaFolder(): string {
  return resolve(PROJECT_ROOT, process.env.GRAMSIEVE_CORPORA || '../shared/corpora');
}

/** The first of these files that the corpora folder has. */
export function findCorpus(...names: string[]): string | undefined {
  return names.map((name) => join(corporaFolder(), name)).find(existsSync);
}

export function corpusPath(...names: string[]): string {
  const path = findCorpus(...names);
  if (path !== undefined) return path;
  const remedy = 'Point GRAMSIEVE_CORPORA at a folder that has it; docs/reproduction.md says where to get the data.';
  throw new GramsieveError('READ_FAILED', `${corporaFolder()} has no ${names.join(' or ')}.`, remedy, { names });
}

export async function readRows(
  path: string,
  options: SourceOptions = {},
): Promise<{ columns: readonly string[]; rows: string[][] }> {
  const source = await openSource(path, options);
  const rows: string[][] = [];
  for await (const { cells } of source) rows.push(cells);
  return { columns: source.columns, rows };
}

export async function readList(path: string): Promise<string[]> {
  return (await readRows(path, { format: 'list' })).rows.map(([text]) => text);
}
