/** Where one of the library's joins runs, and how its arguments become tables. */
import { checkIterable, checkString, checkStrings, conflict, invalid } from '../checks.js';
import { GramsieveError } from '../errors.js';
import { textsAt } from '../records/keys.js';
import { type ColumnRule, checkRules, ruledColumns } from './column-rules.js';
import { type EdgeFinder, onThisMachine } from './joiner.js';
import { checkBlockCount, checkJoinOptions, type JoinControl, type JoinRules, type PairOptions } from './options.js';
import { underRules } from './rule-join.js';
import { type Side, sideOf } from './side.js';

/** A text; or under `rules`, a record. */
export type JoinRow = string | object;

export interface RuleOptions extends PairOptions {
  /** A bound for each column, in place of one for the text. All must hold, and a pair's score is the mean of theirs. */
  rules?: Iterable<ColumnRule>;
}

export type TextOf = (name: string, row: unknown) => string;

/** Where a join runs, and where its texts are kept meanwhile. */
export interface Venue<Texts> {
  /** The options that it adds. */
  options: readonly string[];
  finder(control: JoinControl): EdgeFinder;
  /** Checks one table's arguments, and gives a way to get the table when the work starts. `textOf` checks a row. */
  side(
    name: string,
    texts: Texts,
    blocksName: string,
    blocks: Iterable<string> | undefined,
    textOf: TextOf,
  ): () => Promise<Side>;
  close(): void;
}

export const HERE: Venue<Iterable<JoinRow>> = {
  options: [],
  finder: onThisMachine,
  side(name, texts, blocksName, blocks, textOf) {
    const strings =
      textOf === checkString
        ? checkStrings(name, texts as Iterable<string>)
        : Array.from(checkIterable(name, texts), (row, id) => textOf(`${name}[${id}]`, row));
    const keys = blocks === undefined ? undefined : checkStrings(blocksName, blocks);
    if (keys !== undefined) checkBlockCount(blocksName, keys.length, strings.length);
    return async () => sideOf(strings, keys);
  },
  close() {},
};

interface Setup<Texts> {
  rules: JoinRules;
  control: JoinControl;
  find: EdgeFinder;
  side(name: string, texts: Texts, blocksName: string, blocks: Iterable<string> | undefined): () => Promise<Side>;
}

/** Under column rules, a record is kept as the JSON of its values. */
export function setUp<Texts>(venue: Venue<Texts>, options: RuleOptions, others: string[]): Setup<Texts> {
  const { rules, control } = checkJoinOptions(options, ['rules', ...others, ...venue.options]);
  const find = venue.finder(control);
  if (options.rules === undefined)
    return { rules, control, find, side: (...given) => venue.side(...given, checkString) };
  const bound = (['maxEdits', 'minScore', 'metric', 'match'] as const).find((name) => options[name] !== undefined);
  if (bound !== undefined)
    throw conflict(`rules and ${bound} cannot be used together.`, 'Give each rule its own bound.', {});
  const checked = checkRules(options.rules);
  return {
    rules,
    control,
    find: underRules(find, checked, control.signal),
    side(name, texts, blocksName, blocks) {
      const number = name === 'rightTexts' ? 1 : 0;
      const columns = ruledColumns(checked, number);
      const unmet = new Set(columns);
      const open = venue.side(name, texts, blocksName, blocks, (place, record) => {
        if (typeof record !== 'object' || record === null)
          throw invalid(place, record, 'an object, since there are rules');
        for (const column of unmet) if (column in record || column.split('.')[0] in record) unmet.delete(column);
        return JSON.stringify(columns.map((column) => textsAt(record, column).join(' ')));
      });
      return async () => {
        const side = await open();
        const [lacking] = ruledColumns(
          checked.filter(({ optional }) => !optional),
          number,
        ).filter((column) => unmet.has(column));
        if (side.count > 0 && lacking !== undefined)
          throw new GramsieveError(
            'UNKNOWN_COLUMN',
            `No record of ${name} has "${lacking}".`,
            "Check the rule's column.",
            { column: lacking },
          );
        return { ...side, valuesOf: (id) => JSON.parse(side.textOf(id)) };
      };
    },
  };
}
