/** `--mapping`: for each row that `--unique` would drop, its key and that of the row that stands for it. */
import { ownColumns, type View } from '../../src/io/formats/view.js';
import type { Groups } from '../../src/join/group/group-rows.js';
import { describe } from '../../src/support/checks.js';
import { usageError } from '../command.js';
import { columnOf, type Loaded } from '../input/loaded.js';
import { counted, say } from './messages.js';
import { inBatches, type Output } from './output.js';

/** Whether keys are told apart by their files. A key that rows of different groups have, in one file, would send references astray. */
function needsFiles(
  { records }: Loaded,
  column: number,
  survivorOf: (id: number) => number,
  involved: ReadonlySet<number>,
): boolean {
  const keyOf = (id: number): string => records.values(id)[column];
  const placeOf = (id: number): string => `${records.placeOf(id).file}, line ${records.placeOf(id).line}`;
  const holders = new Map<string, number[]>();
  for (const id of involved) {
    if (keyOf(id).trim() === '')
      throw usageError(
        `${placeOf(id)} has no ${records.names[column]} to map.`,
        'Name a column that every row fills. --same pairs those of different files.',
      );
    holders.set(keyOf(id), []);
  }
  let recurs = false;
  for (let id = 0; id < records.rows.count; id++) {
    const earlier = holders.get(keyOf(id));
    const twin = earlier?.find((other) => records.placeOf(other).file === records.placeOf(id).file);
    if (twin !== undefined && survivorOf(twin) !== survivorOf(id))
      throw usageError(
        `${placeOf(twin)} and ${placeOf(id)} have the same key, ${describe(keyOf(id))}, but are not in one group.`,
        'Name a column that is different in every row.',
      );
    recurs ||= earlier?.some((other) => survivorOf(other) !== survivorOf(id)) ?? false;
    if (twin === undefined) earlier?.push(id);
  }
  return recurs;
}

/** `all` has any known rows after the new ones. */
export async function printMapping(all: Loaded, key: string, found: Groups, output: Output): Promise<void> {
  const { records } = all;
  const { survivors } = found.numbered();
  const column = records.rows.count === 0 ? 0 : columnOf(all, key);
  const dropped = [...survivors.keys()].filter((id) => survivors[id] !== id);
  const involved = new Set(dropped.flatMap((id) => [id, survivors[id]]));
  const withFiles = needsFiles(all, column, (id) => found.representatives[id], involved);
  const names = ['from', 'to', ...(withFiles ? ['from_file', 'to_file'] : [])];
  const cells = (id: number): string[] => {
    const ids = [id, survivors[id]];
    return [
      ...ids.map((own) => records.values(own)[column]),
      ...(withFiles ? ids.map((own) => records.placeOf(own).file ?? '') : []),
    ];
  };
  const view: View<number> = {
    columns: ownColumns(...names).map((own) => ({ ...own, verbatim: records.verbatim })),
    cells,
    types: (id) => [id, survivors[id]].map((own) => records.typesOf(own)?.[column]),
    json: (id) => JSON.stringify(Object.fromEntries(cells(id).map((cell, at) => [names[at], cell]))),
  };
  await output.print(view, inBatches(dropped));
  if (withFiles) say('The same keys stand in several files, so from_file and to_file say whose each is.');
  say(`Mapped ${counted(dropped.length, 'key')}.`);
}
