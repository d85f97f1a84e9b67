/** What the page shows of an entry, as plain data. */
import type { ReportRow } from './data.js';
import { GroupEditor } from './group-editor.js';
import { type PairEditor, SHOWN_CANDIDATES } from './pair-editor.js';
import type { Action, Review } from './review.js';
import type { Card, Verdict } from './state.js';
import { counted, nameOf } from './words.js';

export interface Control {
  /** The action's type, as a rule. A key finds its button by this. */
  name: 'accept' | 'reject' | 'split' | 'unmatch' | 'clear' | 'take-out' | 'put-back' | 'add';
  label: string;
  action: Action;
  isPressed?: boolean;
}

export interface ViewRow extends ReportRow {
  remark?: string;
  control?: Control;
  /** Whether it can be picked up, and whether a picked line can be put with it. */
  canMove?: boolean;
  canTake?: boolean;
}

export interface Section {
  /** `link` goes on with the section above, beyond its weakest link. */
  kind: 'left' | 'together' | 'link' | 'alone' | 'near';
  title?: string;
  rows: ViewRow[];
}

export interface CardView {
  title: string;
  verdict?: Verdict;
  controls: Control[];
  sections: Section[];
  notes: string[];
}

const NOTED_STATEMENTS = 3;

function rowFinder({ report }: Review, entry: number): (line: number) => ReportRow {
  const { rows, candidates = [] } = report.entries[entry];
  const byLine = new Map([...candidates, ...rows].map((row) => [row.line, row]));
  return (line) => byLine.get(line) ?? { line };
}

function viewOfGroups(review: Review, editor: GroupEditor, entry: number, card: Card): Omit<CardView, 'verdict'> {
  const { report, state } = review;
  const { rows, link, candidates = [] } = report.entries[entry];
  const { parts, scattered, verdict } = card;
  const notes: string[] = [];
  const gone = rows.filter(({ line }) => state.homeOf(line) !== entry);
  if (gone.length > 0) {
    const more = gone.length > 1 ? ` and ${counted(gone.length - 1, 'more line')}` : '';
    notes.push(`Moved to another group: ${nameOf(report, gone[0].line)}${more}.`);
  }
  if (parts.length === 0) return { title: 'Merged', controls: [], sections: [], notes };
  const [rowOf, to] = [rowFinder(review, entry), parts[0][0]];
  const drawn = (line: number, part: readonly number[]): ViewRow => {
    const { known } = report.lines[line];
    const isScattered = scattered.includes(line);
    const canMove = known === undefined || !part.some((other) => other !== line && report.lines[other].known === known);
    const control: Control | undefined =
      part.length > 1
        ? { name: 'take-out', label: 'Take out', action: { type: 'takeOut', entry, line } }
        : part !== parts[0] || isScattered
          ? { name: 'put-back', label: isScattered ? 'Join them' : 'Put back', action: { type: 'add', line, to } }
          : undefined;
    const remark = isScattered ? 'each alone' : known === undefined ? undefined : `known group ${known}`;
    return { ...rowOf(line), remark, control: canMove ? control : undefined, canMove, canTake: line === part[0] };
  };
  const isAlone = ([line, next]: readonly number[]): boolean =>
    next === undefined && (state.countOf(line) === 1 || scattered.includes(line));
  const [groups, alone] = [false, true].map((own) => parts.filter((part) => isAlone(part) === own));
  const sections = groups.map(
    (part, at): Section => ({
      kind: 'together',
      title: at > 0 ? 'Another group' : undefined,
      rows: part.map((line) => drawn(line, part)),
    }),
  );
  const canSplit = link !== undefined && rows.length > 2;
  if (canSplit && verdict === undefined)
    sections.push({ kind: 'link', title: 'Weakest link', rows: sections[0].rows.splice(link) });
  if (alone.length > 0) {
    const title = parts.length === 1 ? undefined : alone.length === 1 ? 'On its own' : 'Each on its own';
    sections.push({ kind: 'alone', title, rows: alone.map((part) => drawn(part[0], part)) });
  }
  const near = candidates
    .filter(({ line }) => state.homeOf(line) !== entry)
    .map((row): ViewRow => {
      const part = editor.partOf(row.line);
      const size = part.length > 1 ? `in a group of ${state.rowsIn(part)}` : undefined;
      const control: Control = { name: 'add', label: 'Add', action: { type: 'add', line: row.line, to } };
      return { ...row, remark: size, control };
    });
  if (near.length > 0) sections.push({ kind: 'near', title: 'Near misses, not in the group', rows: near });
  const isLone = groups.length === 0 && parts.length === 1 && verdict !== 'rejected';
  const control = (type: 'accept' | 'reject' | 'split', label: string, own: Verdict): Control => ({
    name: type,
    label,
    action: { type, entry },
    isPressed: verdict === own,
  });
  const controls = [
    control('accept', isLone ? 'Leave alone' : 'Accept', 'accepted'),
    ...(isLone ? [] : [control('reject', 'Reject', 'rejected')]),
    ...(canSplit ? [control('split', 'Split at the weakest link', 'split')] : []),
  ];
  const sizes = groups.map((part) => state.rowsIn(part).toLocaleString('en'));
  const title =
    groups.length === 0
      ? 'No match'
      : `${groups.length > 1 ? 'Groups' : 'A group'} of ${sizes.slice(0, 4).join(' + ')}${sizes.length > 4 ? ' + …' : ''} rows`;
  return { title, controls, sections, notes };
}

function viewOfPairs(review: Review, editor: PairEditor, entry: number, card: Card): Omit<CardView, 'verdict'> {
  const { report, state } = review;
  const { rows, candidates = [] } = report.entries[entry];
  const [[left, ...partners]] = card.parts;
  const isJoin = report.kind === 'join';
  if (report.lines[left].isRight)
    return {
      title: 'A right row that the run gave no partner',
      controls: [],
      sections: [{ kind: 'alone', rows: [{ line: left, canMove: true }] }],
      notes: state.takersOf(left).map((taker) => `It is now a partner of ${nameOf(report, state.leadOf(taker))}.`),
    };
  const [rowOf, kept] = [rowFinder(review, entry), new Set(partners)];
  const others = [...new Set([...rows.slice(1), ...candidates].map(({ line }) => line).concat(card.refused))]
    .filter((line) => !kept.has(line))
    .sort((a, b) => Number(card.refused.includes(a)) - Number(card.refused.includes(b)));
  const sections: Section[] = [
    { kind: 'left', rows: [{ line: left, canTake: isJoin }] },
    {
      kind: 'together',
      rows: partners.map((line) => ({
        ...rowOf(line),
        remark: line === left ? 'with each other' : undefined,
        control: { name: 'take-out', label: 'Take out', action: { type: 'takeOut', entry, line } },
        canMove: isJoin,
      })),
    },
  ];
  const near = others.slice(0, SHOWN_CANDIDATES + card.refused.length + rows.length - 1 - partners.length).map(
    (line): ViewRow => ({
      ...rowOf(line),
      remark: card.refused.includes(line) ? 'rejected' : undefined,
      control: {
        name: 'add',
        label: report.mostPartners === 1 ? 'Choose' : 'Add',
        action: { type: 'add', line, to: left },
      },
      canMove: isJoin,
    }),
  );
  if (near.length > 0) sections.push({ kind: 'near', title: 'Not paired with it', rows: near });
  const notes: string[] = [];
  if (card.verdict === 'next') notes.push('Its next best match has taken the place of the one that you rejected.');
  if (card.verdict !== undefined && editor.isOpen(entry))
    notes.push('It has more matches than this page holds, so the next run may give it one of those.');
  for (const line of card.verdict === undefined ? partners : [])
    if (editor.rivalsFor(left, line).length > 0)
      notes.push(`You gave ${nameOf(report, line)} to another row, so the next run will look for a new partner.`);
  const control = (type: 'accept' | 'reject' | 'unmatch', label: string, own?: Verdict): Control => ({
    name: type,
    label,
    action: { type, entry },
    isPressed: own !== undefined && card.verdict === own,
  });
  const hasNext = report.isExclusive && near.some(({ isMatch, remark }) => isMatch && remark === undefined);
  const controls =
    partners.length === 0
      ? [control('accept', 'Leave alone', 'rejected')]
      : [
          control('accept', 'Accept', 'accepted'),
          control('reject', 'Reject'),
          ...(hasNext ? [control('unmatch', 'No match')] : []),
        ];
  const title = partners.length === 0 ? 'No match' : counted(state.rowsIn(partners), 'partner');
  return { title: partners.length === 1 ? 'A match' : title, controls, sections, notes };
}

export function viewOf(review: Review, entry: number): CardView {
  const { editor, state, statements, report } = review;
  const card = state.cardOf(entry);
  const view =
    editor instanceof GroupEditor
      ? viewOfGroups(review, editor, entry, card)
      : viewOfPairs(review, editor, entry, card);
  const said = statements.about(review.linesOf(entry)).filter(({ implied }) => !implied);
  const notes = [...new Set(said.slice(0, NOTED_STATEMENTS).map((one) => statements.describe(one)))];
  if (said.length > NOTED_STATEMENTS) notes.push(`And ${counted(said.length - NOTED_STATEMENTS, 'more such pair')}.`);
  const isShownSo = ({ left, right }: (typeof said)[number]): boolean =>
    card.parts.some((part) => part.includes(left) && part.includes(right));
  if (card.verdict === undefined && said.some((one) => one.question !== undefined && one.same !== isShownSo(one)))
    notes.push('The next run will follow your answer, and so change what is shown here.');
  if (card.parts.flat().some((line) => report.lines[line].isTied)) notes.push('It cannot be decided here.');
  const canClear = card.verdict !== undefined || said.some(({ source }) => source !== undefined);
  const clear: Control = { name: 'clear', label: 'Clear', action: { type: 'clear', entry } };
  return {
    ...view,
    verdict: card.verdict,
    controls: canClear ? [...view.controls, clear] : view.controls,
    notes: [...view.notes, ...notes],
  };
}
