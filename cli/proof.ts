/** `--truth` and `--audit`, for `dedupe` and `join`. */
import { jsonOf } from '../src/io/formats/typed-json.js';
import { ownColumns, type View } from '../src/io/formats/view.js';
import type { Table } from '../src/join/core/table.js';
import type { Joined } from '../src/join/pairs/joined.js';
import type { Keeping } from '../src/join/pairs/pair-rows.js';
import { type AuditPair, auditor } from '../src/join/proof/audit.js';
import type { Outcome } from '../src/join/proof/outcome.js';
import { compareWithTruth, type ScoredPair } from '../src/join/proof/truth.js';
import { savedKeyOf } from '../src/join/review/saved-decisions.js';
import { type Arguments, FOUND, NOTHING_FOUND } from './command.js';
import { columnOf } from './input/loaded.js';
import { type JoinInput, loadReport } from './joining.js';
import { counted, grouped, say, sayPlain } from './output/messages.js';
import type { Output } from './output/output.js';

export { outcomeOfGroups, outcomeOfPairs } from '../src/join/proof/outcome.js';

export function sayTruth(args: Arguments, inputs: JoinInput[], outcome: Outcome): void {
  const tables = inputs.map(({ table }) => table);
  const places = inputs.map(({ loaded, table }) =>
    table.count === 0 ? 0 : columnOf(loaded, args.text('truth') as string),
  );
  const { precision, recall, f1, pairs, unlabelled, wrong, missed } = compareWithTruth(outcome, tables, places);
  const [left, right = left] = tables;
  say(
    `Against ${args.text('truth')}: precision ${precision.toFixed(3)}, recall ${recall.toFixed(3)}, F1 ${f1.toFixed(3)}.`,
  );
  say(
    `${grouped(pairs.right)} of the ${counted(pairs.found, 'pair')} found ${pairs.right === 1 ? 'is' : 'are'} right, and ${counted(pairs.true, 'pair is', 'pairs are')} true.`,
  );
  if (unlabelled > 0)
    say(`${counted(unlabelled, 'row has', 'rows have')} no truth, and ${unlabelled === 1 ? 'is' : 'are'} not counted.`);
  const list = (title: string, errors: ScoredPair[]): void => {
    if (errors.length > 0) say(title);
    for (const pair of errors)
      sayPlain(`  ${pair.score?.toFixed(3) ?? 'far  '}  ${left.nameOf(pair.left)} and ${right.nameOf(pair.right)}`);
  };
  list('The wrong matches with the highest scores:', wrong);
  list('The missed matches with the lowest scores:', missed);
}

/** A table of pairs that is also a file of decisions, once its first column is filled in. */
function auditView(pairs: View<Joined>, [left, right = left]: Table[]): View<AuditPair> {
  const joined = (pair: AuditPair): Joined => ({ left: pair.left, right: pair.right, score: pair.score ?? undefined });
  const keysOf = (pair: AuditPair): string =>
    [savedKeyOf(left.contentOf(pair.left)), savedKeyOf(right.contentOf(pair.right)), pair.ticket].join(' ');
  return {
    columns: [...ownColumns('decision'), ...pairs.columns, { name: 'audit', own: true, quiet: true }],
    cells: (pair) => ['', ...pairs.cells(joined(pair)), keysOf(pair)],
    types: (pair) => [undefined, ...(pairs.types?.(joined(pair)) ?? [])],
    json: (pair) =>
      `${jsonOf({ decision: null, audit: keysOf(pair), isMatch: pair.isMatch }).slice(0, -1)},${pairs.json(joined(pair)).slice(1)}`,
  };
}

export async function printAudit(
  args: Arguments,
  inputs: JoinInput[],
  outcome: Outcome,
  view: View<Joined>,
  output: Output,
  keeping: Keeping = { keep: 'all' },
): Promise<number> {
  const tables = inputs.map(({ table }) => table);
  const pairs = auditor(outcome)(args.integer('audit', 1) as number, args.integer('seed', 0));
  const title = `An audit of ${args.positionals.join(', ')}`;
  if (output.format === 'html') {
    const { nextCommands, reportAudit } = await loadReport();
    const commands = nextCommands(tables.length === 1 ? 'dedupe' : 'join', args);
    await output.write(
      reportAudit({ title, earlier: [], judgement: outcome.judgement, commands }, tables, pairs, keeping),
      'html',
    );
  } else await output.print(auditView(view, tables), [pairs]);
  const matches = pairs.filter(({ isMatch }) => isMatch).length;
  const how = output.format === 'html' ? 'Answer them, save' : 'Write accept or reject under decision, save';
  say(
    `Drew ${counted(pairs.length, 'pair')}: ${grouped(matches)} of the ${counted(outcome.count, 'match', 'matches')}, and ${counted(pairs.length - matches, 'near miss', 'near misses')}.`,
  );
  if (pairs.length > 0) say(`${how}, and run again with that file as --decisions, to get the precision.`);
  return pairs.length > 0 ? FOUND : NOTHING_FOUND;
}
