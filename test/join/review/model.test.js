import { expect, test } from 'vitest';
import { reportIn } from '../../../dist/bench/support/review-data.js';
import { readDecisions } from '../../../dist/src/index.js';
import { byBound } from '../../../dist/src/join/library/bounded.js';
import { judgeRecords } from '../../../dist/src/join/library/judged.js';
import { prepareMatching, THIS_MACHINE } from '../../../dist/src/join/library/matching.js';
import { pairRows } from '../../../dist/src/join/pairs/pair-rows.js';
import { viewOf } from '../../../dist/src/join/review/model/card-view.js';
import { Review } from '../../../dist/src/join/review/model/review.js';
import { reportAudit, reportGroups, reportPairs } from '../../../dist/src/join/review/reports.js';
import { readSavedDecisions } from '../../../dist/src/join/review/saved-decisions.js';
import { workspace } from '../../support/cli.js';
import { people, shuffled } from '../../support/people.js';
import { forRandomAsync, mutate, randomText, range } from '../../support/random.js';

const { write, path } = workspace();
const LETTERS = [...'abcd'];

/** Chains of near names, with rows that are equal in the name, in its normal form, or in every cell. */
function nearNames(random, count) {
  const rows = [];
  while (rows.length < count) {
    const other = rows.length > 0 && random.chance(0.85) ? random.pick(rows) : { name: randomText(random, LETTERS, 5) };
    const name = random.pick([
      other.name,
      other.name.toUpperCase(),
      ...range(0, 4).map(() => mutate(random, other.name, 1, LETTERS)),
      '',
    ]);
    rows.push(
      random.chance(0.15) && other.zip
        ? other
        : { name, zip: random.pick(['1', '1', '2']), note: `${random.below(3)}` },
    );
  }
  return rows;
}

/** People, some of whom have another's street or mail, so that there are near misses. */
function nearPeople(random, count) {
  const { records } = people(count / 2, () => random.between(1, 3), random.below(1e6));
  const mixed = range(0, count / 3).map(() => {
    const [one, other] = [random.pick(records), random.pick(records)];
    return random.pick([
      one,
      { ...one, name: other.name },
      { ...one, street: other.street, mail: other.mail },
      { name: '' },
    ]);
  });
  return shuffled(random, [...records, ...mixed]).map((record) => ({
    ...record,
    zip: random.pick(['1', '1', '1', '2']),
  }));
}

function randomTask(random, kind, isAuto) {
  const all = isAuto ? nearPeople(random, 30) : nearNames(random, random.pick([8, 20, 70]));
  const rules = [{ column: 'name', maxEdits: random.between(1, 3) }];
  const options = { threads: 1, ...(isAuto ? random.pick([{}, { ignore: ['zip'] }]) : { rules }) };
  const some = all.splice(0, all.length >> 1);
  if (kind === 'join') {
    const keeping = random.pick([
      { keep: 'all' },
      { keep: 'best' },
      { keep: 'one-to-one' },
      { keep: 'one-to-one' },
      { keep: 'all', limit: 2 },
    ]);
    return {
      tables: { left: some, right: all },
      options: { ...options, ...keeping, ...(random.chance(0.2) && { blocks: 'zip' }) },
    };
  }
  const known = { rows: some, groups: some.map(() => random.below(some.length)) };
  const records = [...all, ...some];
  const more = random.pick([
    {},
    { blocks: 'zip' },
    { blocks: records.map(() => random.pick('aab')) },
    ...(kind === 'groups' ? [{ known }, isAuto ? {} : { linkage: 'center' }] : []),
  ]);
  return { tables: { records: more.known ? all : records }, options: { ...options, ...more } };
}

function match(tables, options) {
  if (options.rules === undefined) return judgeRecords(tables, options);
  return prepareMatching(THIS_MACHINE, byBound(THIS_MACHINE, options, Object.keys(options)), tables, options)();
}

/** One run under a saved file: its page's data, and its result by the rows' ids. */
async function runWith(kind, { tables, options }, file) {
  const rows = [...Object.values(tables), options.known?.rows ?? []];
  const saved = path(write('saved.csv', file));
  const run = await match(tables, { ...options, decisions: await readDecisions(saved, ...rows) });
  const page = { title: '', earlier: await readSavedDecisions([saved]), judgement: run.judgement };
  if (kind === 'groups') {
    const { found, pieces } = await reportGroups(page, run.tables[0], run.source, run);
    return { report: await reportIn(pieces), groupOf: found.representatives, count: found.groups.length, run };
  }
  const pairs = [];
  for await (const edges of pairRows(run.source, run))
    pairs.push(...range(0, edges.length).map((at) => edges.pairAt(at)));
  return { report: await reportIn(reportPairs(page, run.tables, run.source, run)), pairs, count: pairs.length, run };
}

const idsOf = ({ lines }, line) =>
  [lines[line].place, ...(lines[line].others?.split('\n') ?? [])].map((text) => Number(/id (\d+)/.exec(text)[1]));
const ascending = (ids) => [...new Set(ids)].sort((a, b) => a - b);

/** Whatever a button of the page does. */
function randomAction(random, review) {
  const { entries, questions, earlier } = review.report;
  // Most actions fall on a few entries, so that they meet.
  const view = () => viewOf(review, random.below(random.chance(0.6) ? Math.min(4, entries.length) : entries.length));
  const rowsOf = ({ sections }) => sections.flatMap(({ rows }) => rows);
  const kind = random.pick(['card', 'card', 'row', 'row', 'move', 'answer', 'answer', 'forget']);
  if (kind === 'forget' && earlier.length > 0) return { type: 'forget', decision: random.below(earlier.length) };
  if (kind === 'answer' && questions.length > 0)
    return {
      type: 'answer',
      question: random.below(questions.length),
      reply: random.pick(['same', 'different', 'unsure', undefined]),
    };
  if (entries.length === 0) return undefined;
  if (kind === 'move') {
    const [from, to] = ['canMove', 'canTake'].map((can) => random.pick(rowsOf(view()).filter((row) => row[can])));
    return from && to && { type: 'add', line: from.line, to: to.line, whole: random.chance(0.5) };
  }
  const action = random.pick(
    kind === 'row' ? rowsOf(view()).flatMap(({ control }) => control ?? []) : view().controls,
  )?.action;
  return action?.type === 'add' ? { ...action, whole: random.chance(0.5) } : action;
}

function actAtRandom(random, review, seen) {
  const stateOf = (own) => JSON.stringify([own.save(), own.report.entries.map((_, entry) => viewOf(own, entry))]);
  for (let steps = random.between(1, 25); steps > 0; steps--) {
    if (random.chance(0.1)) review[random.pick(['undo', 'undo', 'redo'])]();
    const action = randomAction(random, review);
    if (action === undefined) continue;
    const before = random.chance(0.1) ? stateOf(review) : undefined;
    const { refusal, clashes } = review.act(action);
    const isDone = clashes ? random.chance(0.7) && !review.act(action, true).clashes : !refusal;
    seen.clashes += Number(clashes !== undefined);
    if (before === undefined) continue;
    if (isDone) review.undo();
    expect(stateOf(review)).toBe(before);
    if (isDone) review.redo();
  }
  const reloaded = new Review(review.report);
  reloaded.restore(JSON.parse(JSON.stringify(review.history)));
  expect(stateOf(reloaded)).toBe(stateOf(review));
}

function expectAsShown(review, { groupOf, pairs }, seen) {
  const { report } = review;
  const ids = (rows) => ascending(rows.flatMap(({ line }) => idsOf(report, line)));
  const isPair = (lefts, rights) => (pair) => lefts.includes(pair.left) && rights.includes(pair.right);
  const between = (a, b) =>
    pairs.filter((pair) => isPair(a, b)(pair) || (report.kind === 'pairs' && isPair(b, a)(pair)));
  for (const entry of report.entries.keys()) {
    const { verdict, sections, notes } = viewOf(review, entry);
    if (verdict === undefined) continue;
    seen[verdict === 'earlier' ? 'earlier' : 'decided']++;
    const [together, alone, [left]] = ['together', 'alone', 'left'].map((own) =>
      sections.filter(({ kind }) => kind === own).map(({ rows }) => ids(rows)),
    );
    if (groupOf) {
      for (const group of [...together, ...alone.flat().map((id) => [id])])
        expect([...groupOf.keys()].filter((id) => groupOf[id] === groupOf[group[0]])).toEqual(group);
      continue;
    }
    for (const { line } of sections[1].rows) expect(between(left, idsOf(report, line))).not.toEqual([]);
    const isOpen = notes.some((note) => /more matches than this page/.test(note));
    const unwanted = isOpen
      ? ids(sections[2]?.rows ?? [])
      : report.lines.flatMap(({ place, isRight }, line) => {
          const own = place && (isRight || report.kind === 'pairs') ? idsOf(report, line) : [];
          return report.kind === 'pairs' && own[0] < left[0] ? [] : own;
        });
    expect(
      between(
        left,
        unwanted.filter((id) => !together[0].includes(id)),
      ),
    ).toEqual([]);
  }
  for (const [question, reply] of review.state.replies) {
    const [a, b] = report.questions[question].map((line) => idsOf(report, line));
    const isSame = groupOf ? groupOf[a[0]] === groupOf[b.at(-1)] : between(a, b).length > 0;
    if (reply !== 'unsure') expect(isSame).toBe(reply === 'same');
  }
}

const NO_DECISIONS = 'decision,left,right\n';

test.each([
  ['groups', 'a bound', 100],
  ['groups', 'a judgement', 24],
  ['join', 'a bound', 100],
  ['join', 'a judgement', 24],
  ['pairs', 'a bound', 24],
  ['pairs', 'a judgement', 10],
])(
  'after any actions on %s by %s, the next run gives what the page showed, round after round',
  async (kind, how, runs) => {
    const seen = { decided: 0, earlier: 0, clashes: 0 };
    await forRandomAsync(runs, async (random) => {
      const task = randomTask(random, kind, how === 'a judgement');
      let result = await runWith(kind, task, NO_DECISIONS);
      for (let round = 0; round < 3; round++) {
        expect(result.report.entries.reduce((sum, { matches }) => sum + matches, 0)).toBe(result.count);
        const review = new Review(result.report);
        actAtRandom(random, review, seen);
        result = await runWith(kind, task, review.save().text);
        expectAsShown(review, result, seen);
      }
    });
    expect(Math.min(seen.decided, seen.earlier)).toBeGreaterThan(runs / 2);
    if (kind !== 'pairs') expect(seen.clashes).toBeGreaterThan(0);
  },
);

test("an audit's answers may share rows, and never make a file that is refused", async () => {
  const seen = { clashes: 0 };
  await forRandomAsync(20, async (random) => {
    const kind = random.pick(['groups', 'join']);
    const task = randomTask(random, kind, true);
    if (task.options.known || task.options.limit) return;
    const { run } = await runWith(kind, task, NO_DECISIONS);
    const pairs = range(0, 12).map((at) => ({
      left: random.below(3),
      right: 3 + random.below(3),
      ticket: `audit_${at}`,
    }));
    const review = new Review(
      await reportIn(reportAudit({ title: '', judgement: run.judgement }, run.tables, pairs, run)),
    );
    for (const question of pairs.keys()) {
      const answer = { type: 'answer', question, reply: random.pick(['same', 'different']) };
      if (review.act(answer).clashes) seen.clashes += Number(random.chance(0.5) && !review.act(answer, true).clashes);
    }
    expectAsShown(review, await runWith(kind, task, review.save().text), seen);
  });
  expect(seen.clashes).toBeGreaterThan(0);
});
