import type { Groups } from '../group/group-rows.js';
import { choiceOf, type Survivor } from '../group/survivors.js';
import type { KnownGroups } from './input.js';
import type { Matching } from './matching.js';

/** Options of `findDuplicates` and `findDuplicateRecords` that say what becomes of the groups. */
export interface CleanUpOptions {
  /** The new rows are matched against these and each other. Every new row is then in the result, alone if need be. */
  known?: KnownGroups;
  /** Which row becomes a group's `representative`. Default `first`. */
  survivor?: Survivor;
}

/** Rows that are near-duplicates: two or more, or with `known`, one or more. */
export interface DuplicateGroup {
  /** Ascending. */
  ids: number[];
  /** The one of those that is the `survivor`. By default it is the lowest id. */
  representative: number;
  /** With `known`: its number. New groups are numbered on from the highest known one. */
  group?: number;
  /** If it is a known group: the position among `known.rows` of that group's survivor. */
  knownRepresentative?: number;
  /** Other known groups that some of its rows match less closely. */
  bridges?: number[];
}

export function listResults({ tables: [table], survivor, known }: Matching, found: Groups): DuplicateGroup[] {
  if (known === undefined) return found.groups.map(({ ids, survivor: representative }) => ({ ids, representative }));
  const { numbers, survivors } = found.numbered();
  const groups = new Map<number, DuplicateGroup>();
  numbers.forEach((group, id) => {
    if (!groups.has(group)) groups.set(group, { ids: [], representative: survivors[id], group });
    groups.get(group)?.ids.push(id);
  });
  const choose = choiceOf(survivor, table);
  for (const group of groups.values()) {
    if (group.representative < known.firstId) continue;
    group.knownRepresentative = group.representative - known.firstId;
    group.representative = choose(group.ids);
  }
  for (const { id, other } of found.bridges) {
    const group = groups.get(numbers[id]) as DuplicateGroup;
    group.bridges = [...new Set([...(group.bridges ?? []), other])];
  }
  return [...groups.values()];
}
