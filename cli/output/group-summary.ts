/** What `dedupe` says of its groups. */
import type { Table } from '../../src/join/core/table.js';
import type { Groups } from '../../src/join/group/group-rows.js';
import type { Arguments } from '../command.js';
import type { KnownRows } from '../input/known.js';
import type { Loaded } from '../input/loaded.js';
import { counted, say } from './messages.js';

const NAMED_BRIDGES = 10;

export function sayBridges({ bridges }: Groups, table: Table): void {
  for (const { id, joined, other } of bridges.slice(0, NAMED_BRIDGES))
    say(`${table.nameOf(id)} bridges the known groups ${joined} and ${other}, and joins ${joined}, the closer.`);
  if (bridges.length > NAMED_BRIDGES)
    say(
      `${counted(bridges.length, 'row')} bridge known groups in all. In JSON output, each has the other group as "bridges".`,
    );
}

export function sayGroups(
  args: Arguments,
  { records, guesses }: Loaded,
  found: Groups,
  known: KnownRows | undefined,
): void {
  const { survivors } = found.numbered();
  const { count } = records.rows;
  const duplicates = survivors.reduce((sum, other, id) => sum + Number(other !== id), 0);
  if (known === undefined) {
    say(
      `${counted(count, 'row')}: ${counted(found.groups.length, 'group')} of near-duplicates, ${counted(duplicates, 'row')} beyond the first of each.`,
    );
  } else {
    const joined = survivors.filter((id) => id >= known.firstId).length;
    say(
      `${counted(count, 'new row')}: ${counted(joined, 'row')} in known groups, and ${counted(count - duplicates, 'new group')}.`,
    );
  }
  if ((args.has('unique') || args.has('merge')) && guesses?.length)
    say(`${counted(duplicates, 'row was', 'rows were')} dropped. This run had to guess ${guesses.join(', and ')}.`);
}
