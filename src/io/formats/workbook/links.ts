/** The lists by which the parts of a package refer to each other. */
import { posix } from 'node:path';
import type { Archive, Entry } from '../zip/archive.js';
import { type Budget, MAX_LIST_LENGTH } from './grid.js';
import { readXml } from './xml.js';

/** For what is held in memory. The sheets of xlsx and xlsb are streamed, and may be larger. */
export const MAX_HELD_BYTES = 500 * 2 ** 20;

export type Links = Map<string, { type: string; target: string; entry: Entry | undefined }>;

export async function linksOf(archive: Archive, part: string, budget: Budget): Promise<Links> {
  const folder = posix.dirname(part);
  const list = archive.find(posix.join(folder, '_rels', `${posix.basename(part)}.rels`));
  const links: Links = new Map();
  if (list === undefined) return links;
  budget.check('size of a list of parts', list.size, MAX_HELD_BYTES);
  await readXml(archive.chunks(list), budget, {
    open(name, { Id = '', Type = '', Target = '' }) {
      if (name !== 'Relationship') return;
      const path = posix.resolve('/', folder, Target.replaceAll('\\', '/')).slice(1);
      links.set(Id, { type: posix.basename(Type), target: Target, entry: archive.find(path) });
      budget.check('number of parts', links.size, MAX_LIST_LENGTH);
    },
  });
  return links;
}

export function linked(links: Links, wanted: string): Entry | undefined {
  return [...links.values()].find(({ type }) => type === wanted)?.entry;
}
