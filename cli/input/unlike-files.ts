/** Files with unlike columns in one `dedupe --auto`: which columns hold the same thing, and the one table that they make. */
import { Records } from '../../src/io/store/records.js';
import { type Field, renamedBy } from '../../src/join/auto/fields.js';
import { pairFields } from '../../src/join/auto/pair-fields.js';
import { runJudging } from '../../src/join/auto/scores.js';
import { invalid } from '../../src/support/checks.js';
import { checkReplace } from '../../src/text/replace.js';
import type { Arguments } from '../command.js';
import { indexOptions } from '../flags.js';
import { controlOf } from '../joining.js';
import { say } from '../output/messages.js';
import { columnOf, type Loaded } from './loaded.js';
import { tableOf } from './table.js';

function sameOf(args: Arguments, loaded: Loaded): number[][] {
  return args.list('same').map((text) => {
    const names = text.split('=').filter((name) => name.trim() !== '');
    if (!text.includes('=') || names.length === 0)
      throw invalid('--same', text, "COLUMN=COLUMN, such as 'E-mail=email'; or COLUMN= for one that has no partner");
    return names.map((name) => columnOf(loaded, name));
  });
}

function sayPaired(fields: Field[], { records, parts = [] }: Loaded): void {
  const { columns, files } = records.layout;
  const holders = ({ columns: names }: Field): number[] =>
    [...parts.keys()].filter((file) => parts[file].columns.some((place) => names.includes(columns[place])));
  const paired = fields
    .filter((field) => holders(field).length > 1)
    .map(({ forms }) => forms.map((form) => form.join(' + ')).join(' = '));
  say(paired.length === 0 ? 'No columns of different files were paired.' : `Paired: ${paired.join('; ')}.`);
  files.forEach((name, file) => {
    const lone = fields.filter((field) => String(holders(field)) === String(file)).flatMap((field) => field.columns);
    if (lone.length > 0) say(`Only in ${name}: ${lone.join(', ')}.`);
  });
  say("--same 'A=B' pairs two columns, and --same 'A=' keeps one by itself.");
}

/** The rows with each field of one column under its first name. Any other keeps its columns, so that no cell is lost or split. */
export async function pairFiles(args: Arguments, loaded: Loaded): Promise<Loaded> {
  const { records, parts = [] } = loaded;
  const { columns } = records.layout;
  const [whole, control] = [tableOf(loaded, [], []), controlOf(args)];
  const pairing = {
    same: sameOf(args, loaded),
    ignored: [...args.list('ignore'), ...args.list('truth')].map((name) => columnOf(loaded, name)),
    replace: checkReplace((await indexOptions(args)).replace),
    control,
  };
  const fields = await runJudging(pairFields(whole, parts, pairing), control, whole.count * whole.width);
  sayPaired(fields, loaded);
  const renamed = renamedBy(fields);
  const kept = columns.filter((name) => !renamed.has(name));
  const targets = columns.map((name) => kept.indexOf(renamed.get(name) ?? name));
  const sources = parts.map((part) =>
    kept.map((_, target) => part.columns.find((place) => targets[place] === target) ?? -1),
  );
  const rowsBy = (read: (id: number) => ArrayLike<string>) => ({
    count: records.rows.count,
    cells(id: number) {
      const all = read(id);
      return sources[parts.findIndex(({ to }) => id < to)].map((place) => all[place] ?? '');
    },
  });
  const paired = new Records(
    { ...records.layout, columns: kept, paths: undefined },
    rowsBy((id) => records.cells(id)),
    records.places,
  );
  const types = rowsBy((id) => records.typesOf(id) ?? '');
  paired.types = records.types && {
    ...types,
    cells: (id) => (records.typesOf(id) === undefined ? [] : types.cells(id)),
  };
  Object.assign(paired, { verbatim: records.verbatim, fromWindows: records.fromWindows });
  const named = (place: number): number => kept.indexOf(renamed.get(columns[place]) ?? columns[place]);
  paired.layout.textColumns = [...new Set(records.layout.textColumns.map(named))].filter((place) => place >= 0);
  return {
    ...loaded,
    records: paired,
    parts: parts.map((part) => ({ ...part, columns: part.columns.map(named), repeated: part.repeated.map(named) })),
    paired: { fields, renamed, contentOf: whole.contentOf },
  };
}
