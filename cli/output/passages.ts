/** The results of `passages`: each place of each passage, or each pair of texts with what they have in common. */
import { ownColumns, type View } from '../../src/io/formats/view.js';
import type { Passage, PassagePlace } from '../../src/passages/find-passages.js';
import { breadthOf, MOST_TEXTS, measureOverlaps } from '../../src/passages/overlaps.js';
import { UNSPACED } from '../../src/text/words.js';
import type { Corpus, TextPlace } from '../input/corpus.js';
import { counted, grouped, say, sayPlain } from './messages.js';
import { inBatches, type Output } from './output.js';

type Found = Passage & { opening(count: number): string[] };

export interface Sides {
  corpus: Corpus;
  against: Corpus | undefined;
}

interface SharedPair {
  left: TextPlace;
  right: TextPlace;
  shares: [left: number, right: number];
}

/** A passage is known by so many of its first words. */
const OPENING_WORDS = 10;
const SUMMED_UP_PAIRS = 40;
const NO_SPACE = new RegExp(`(?<=${UNSPACED}) (?=${UNSPACED})`, 'gu');

/** JSON has an item for each passage, and a table a row for each place. */
export async function printPassages(
  found: readonly Found[],
  { corpus, against }: Sides,
  output: Output,
): Promise<void> {
  const begins = found.map((passage) => passage.opening(OPENING_WORDS).join(' ').replace(NO_SPACE, ''));
  const locate = (place: PassagePlace) => {
    const { file, line } = ((place.against && against) || corpus).placeOf(place.source, place.start);
    return { file, line, ...place };
  };
  const rows = found.flatMap(({ places }, number) =>
    (output.format.startsWith('json') ? places.slice(0, 1) : places).map((place) => ({ number, place })),
  );
  const columns = ownColumns(
    'passage',
    'words',
    ...(against ? ['against'] : []),
    'file',
    'line',
    'start',
    'end',
    'begins',
  );
  const view: View<number> = {
    columns,
    cells(row) {
      const { number, place } = rows[row];
      const { file, line, start, end } = locate(place);
      const side = against ? [String(place.against ?? false)] : [];
      return [number + 1, found[number].words, ...side, file, line, start, end, begins[number]];
    },
    json(row) {
      const { number } = rows[row];
      const { words, places } = found[number];
      return JSON.stringify({ passage: number + 1, words, begins: begins[number], places: places.map(locate) });
    },
  };
  await output.print(view, inBatches(rows.keys()));
}

/** Those with the largest share first. */
export function sharedPairs(found: readonly Passage[], { corpus, against = corpus }: Sides): SharedPair[] {
  return measureOverlaps(found)
    .map(
      ({ left, right, leftLength, rightLength }): SharedPair => ({
        left: corpus.placeOf(left, 0),
        right: against.placeOf(right, 0),
        shares: [leftLength / corpus.lengths.items[left], rightLength / against.lengths.items[right]],
      }),
    )
    .sort((a, b) => Math.max(...b.shares) - Math.max(...a.shares));
}

export async function printSharedPairs(pairs: readonly SharedPair[], output: Output): Promise<void> {
  const names = ['left', 'right'].flatMap((side) => [`${side}_file`, `${side}_line`, `${side}_share`]);
  const cells = (at: number) =>
    [pairs[at].left, pairs[at].right].flatMap(({ file, line, isRow }, side) => [
      file,
      isRow ? line : undefined,
      pairs[at].shares[side],
    ]);
  const json = (at: number): string =>
    JSON.stringify(Object.fromEntries(cells(at).map((cell, column) => [names[column], cell ?? null])));
  await output.print({ columns: ownColumns(...names), cells, json }, inBatches(pairs.keys()));
}

/** Rounded down, so that only all of a text is 100%. */
function percent(share: number): string {
  return share < 0.001 ? 'under 0.1%' : `${(Math.floor(1000 * share) / 10).toFixed(1)}%`;
}

export function sayTooShort(count: number, minWords: number, against: boolean): void {
  if (count > 0)
    say(
      `${counted(count, 'text')}${against ? ' of --against' : ''} ${count === 1 ? 'has' : 'have'} under ${minWords} words, too few for a passage. --min-words lowers that.`,
    );
}

export function sayPassages(
  found: readonly Passage[],
  pairs: readonly SharedPair[],
  { corpus, against }: Sides,
  listsPairs: boolean,
): void {
  const texts = counted(corpus.lengths.length, 'text') + (against ? ` against ${grouped(against.lengths.length)}` : '');
  const shown = listsPairs ? pairs.slice(0, SUMMED_UP_PAIRS) : [];
  const nameOf = ({ file, line, isRow }: TextPlace): string => (isRow ? `${file} line ${line}` : file);
  const shared = pairs.length === 0 ? '' : `, shared by ${counted(pairs.length, 'pair')} of texts`;
  say(`${texts}: ${counted(found.length, 'passage')}${shared}${shown.length > 0 ? ':' : '.'}`);
  for (const { left, right, shares } of shown)
    sayPlain(`  ${percent(shares[0])} of ${nameOf(left)} and ${percent(shares[1])} of ${nameOf(right)}`);
  if (listsPairs && pairs.length > shown.length)
    say(`--pairs lists the other ${grouped(pairs.length - shown.length)} too.`);
  const common = found.filter((passage) => breadthOf(passage) > MOST_TEXTS).length;
  if (common > 0)
    say(
      `${counted(common, 'passage stands', 'passages stand')} in over ${MOST_TEXTS} texts, as a licence would, and ${common === 1 ? 'counts' : 'count'} for no pair.`,
    );
  if (against === undefined && corpus.lengths.length === 1)
    say('A passage needs two texts. For the rows of a table, give --text-column.');
}
