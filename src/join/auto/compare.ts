/**
 * Measures two rows for the scorer: as a whole, and column pair by column pair. Each measure is a byte, from 0 to FULL, and
 * depends only on the two rows and the model's counts.
 *
 *   | the pair | its rivals | what the table's weights say | cells | cells | ...
 *   cells: | relation | both cells | the cell that is covered less | the other |
 */
import { CELL_BYTES, PAIR_BYTES } from '../../kernels/network-layout.js';
import type { ColumnPair } from './column-pairs.js';
import { CellComparer } from './compare-cells.js';
import { BLANK } from './corpus.js';
import { FULL_COSINE, RIVALS, UNMET } from './crowding.js';
import type { Features } from './features.js';
import { NO_WORD } from './lexicon.js';
import { saturated } from './profile.js';
import { EQUAL, isDifference, MISSING, RESPELT, REWORDED } from './relation.js';
import { COMPARED_WORDS, type Leftovers, lettersOf, rarer } from './word-cover.js';

export const FULL = 255;

/** Of a pair. Its likeness is the share of the mass that agrees, among the cells that both rows fill; the lesser side's first. */
export const COSINE = 0;
export const LIKENESS = 1;
const UNANSWERED = 3;
const DIFFERING = 5;
const AGREEING = 6;
/** How unlikely it is that so much agrees by chance, in units of one row in the table: by whole cells, and by their rarest words. */
const SURPRISE = 7;
/** For each row: its rank among the other's rivals, the nearest of those, and its margins over four of them. */
export const CROWD = 9;
export const CROWD_BYTES = 6;
export const MARGIN = 2;
export const LAST_MARGIN = MARGIN + 3;
const MARGIN_RANKS = [0, 1, 3, RIVALS - 2];
/** `table-weights.ts` fills in the rest. */
export const LEARNT = CROWD + 2 * CROWD_BYTES;

/** Of two cells. */
export const SPELLING = 1;
export const RATIO = 2;
export const SHARE = 3;
export const RARITY = 4;
const RAREST_SHARED = 5;
const SAME_START = 6;
const SAME_END = 7;
const LETTERS = 8;
const LENGTHS = 9;
const REORDERED = 10;
const TURNED = 11;
/** Of one cell. */
export const LESSER = 12;
export const GREATER = 24;
export const COVER = 0;
const WORDS = 1;
const USES = 2;
const USES_OPPOSITE = 3;
const LEFTOVERS = 4;
export const EXACT_LEFTOVER = 5;
const RAREST_LEFTOVER = 6;
const COMMONEST_LEFTOVER = 7;
const LEFTOVER_OPPOSITE = 8;
const LEADING = 9;
const TRAILING = 10;
const IN_PART = 11;

/** Counts as bytes. The first few differ most, since they tell a typo from a word. */
const COUNTS = new Uint8Array(4096).map((_, count) => FULL * (1 - (1 + count) ** -0.4));

function countByte(count: number): number {
  return COUNTS[Math.min(count, COUNTS.length - 1)];
}

export interface Comparing {
  features: Features;
  /** Two cells of an `identifying` pair are equal or contrary. The user has said how far those of a `ruled` one may differ. */
  columnPairs: (ColumnPair & { identifying: boolean; ruled: boolean })[];
  /** Whether the model tells a left table from a right one. */
  sided: boolean;
  rivals: Int16Array;
  /** Those of a row that the model has never met. */
  typicalRivals: number[];
}

export interface Pairs {
  lefts: Int32Array;
  rights: Int32Array;
  cosines: Float32Array;
}

/** Whether two cells say one thing in two ways, and one of those is rare. Look-alikes copy what they share to the letter. */
export function isUntidy(bytes: Uint8Array, at: number): boolean {
  return (
    (bytes[at] === RESPELT || bytes[at] === REWORDED) &&
    Math.min(bytes[at + LESSER + USES], bytes[at + GREATER + USES]) <= COUNTS[1]
  );
}

/** Whether a pair is untidy in any column. */
export function hasUntidy(bytes: Uint8Array, first: number, columns: number): boolean {
  for (let at = first + PAIR_BYTES; at < first + strideOf(columns); at += CELL_BYTES)
    if (isUntidy(bytes, at)) return true;
  return false;
}

/** Whether each row of a pair is the other's nearest. */
export function isMutual(bytes: Uint8Array, first: number): boolean {
  return bytes[first + CROWD] + bytes[first + CROWD + CROWD_BYTES] === 0;
}

export function strideOf(columns: number): number {
  return PAIR_BYTES + columns * CELL_BYTES;
}

/** Puts the lower of two neighbouring runs of bytes first, so that a pair reads the same from either end. Returns whether they moved. */
function order(bytes: Uint8Array, first: number, length: number): boolean {
  let at = first;
  while (at < first + length - 1 && bytes[at] === bytes[at + length]) at++;
  if (bytes[at] <= bytes[at + length]) return false;
  for (; at < first + length; at++) {
    const byte = bytes[at];
    bytes[at] = bytes[at + length];
    bytes[at + length] = byte;
  }
  return true;
}

function measureLetters(
  { keys, letters, letterStarts }: Features,
  a: number,
  b: number,
  bytes: Uint8Array,
  at: number,
): void {
  const [startA, startB] = [letterStarts[keys[a]], letterStarts[keys[b]]];
  const [endA, endB] = [letterStarts[keys[a] + 1], letterStarts[keys[b] + 1]];
  const [shorter, longer] = [Math.min(endA - startA, endB - startB), Math.max(endA - startA, endB - startB)];
  let [start, end] = [0, 0];
  while (start < shorter && letters[startA + start] === letters[startB + start]) start++;
  while (start + end < shorter && letters[endA - 1 - end] === letters[endB - 1 - end]) end++;
  bytes[at + SAME_START] = FULL * Math.sqrt(start / shorter);
  bytes[at + SAME_END] = FULL * Math.sqrt(end / shorter);
  bytes[at + LENGTHS] = FULL * (1 - shorter / longer);
}

/** Whether two words that both values have stand in the other order. */
function isReordered({ partStarts, parts }: Features, a: number, b: number): boolean {
  if (Math.max(partStarts[a + 1] - partStarts[a], partStarts[b + 1] - partStarts[b]) > COMPARED_WORDS) return false;
  for (let i = partStarts[a], last = 0; i < partStarts[a + 1]; i++) {
    let place = -1;
    for (let j = partStarts[b]; j < partStarts[b + 1] && place < last; j++) if (parts[i] === parts[j]) place = j;
    if (place >= 0 && place < last) return true;
    last = Math.max(last, place);
  }
  return false;
}

const cells = new CellComparer();

class Comparer {
  private readonly all: Features;
  private readonly logRows: number;
  private wordSurprise = 0.5;

  constructor(
    private readonly comparing: Comparing,
    private readonly bytes: Uint8Array,
  ) {
    this.all = comparing.features;
    this.logRows = Math.log(1 + this.all.countedRows);
  }

  /** How many rows use a word, in the table of a side. */
  private usesOf(word: number, side: number): number {
    const { uses, rightUses } = this.all;
    return !this.comparing.sided ? uses[word] : side === 1 ? rightUses[word] : uses[word] - rightUses[word];
  }

  private writeCell(value: number, side: number, cover: number, over: Leftovers, at: number): void {
    const { bytes, all } = this;
    bytes[at + COVER] = FULL * cover;
    bytes[at + WORDS] = countByte(over.words - 1);
    bytes[at + USES] = countByte(Math.max(0, this.usesOf(all.keys[value], side) - 1));
    if (this.comparing.sided) bytes[at + USES_OPPOSITE] = countByte(this.usesOf(all.keys[value], 1 - side));
    if (over.inPart > 0) bytes[at + IN_PART] = countByte(Math.max(1, all.uses[over.rarestInPart]));
    if (over.count === 0) return;
    bytes[at + LEFTOVERS] = countByte(over.count);
    bytes[at + EXACT_LEFTOVER] = over.hasDigit ? FULL : over.exact ? FULL / 2 : 0;
    bytes[at + RAREST_LEFTOVER] = countByte(Math.max(0, all.uses[over.rarest] - 1));
    bytes[at + COMMONEST_LEFTOVER] = countByte(Math.max(0, all.uses[over.commonest] - 1));
    if (this.comparing.sided) bytes[at + LEFTOVER_OPPOSITE] = countByte(this.usesOf(over.rarest, 1 - side));
    bytes[at + LEADING] = over.before === 0 ? FULL : 0;
    bytes[at + TRAILING] = over.after === 0 ? FULL : 0;
  }

  private compareCells(a: number, b: number, column: number, at: number): void {
    const { bytes, all } = this;
    const { keys, uses, partStarts, parts } = all;
    const { identifying, ruled } = this.comparing.columnPairs[column];
    let relation = cells.compare(all, a, b, identifying);
    if (ruled && isDifference(relation)) relation = cells.forgive();
    const { leftCover, rightCover, spelling, leftOver, rightOver } = cells;
    let shared = leftOver.rarestFound;
    if (rightOver.rarestFound !== NO_WORD) shared = rarer(all, rightOver.rarestFound, shared);
    if (relation === EQUAL)
      for (let i = partStarts[a]; i < partStarts[a + 1]; i++) shared = rarer(all, parts[i], shared);
    else measureLetters(all, a, b, bytes, at);
    const holders = keys[a] === keys[b] ? uses[keys[a]] : uses[keys[a]] + uses[keys[b]];
    const agreement = Math.max(spelling, Math.sqrt(leftCover * rightCover));
    bytes[at] = relation;
    bytes[at + SPELLING] = FULL * spelling;
    bytes[at + RATIO] = FULL * cells.ratio;
    if (agreement > 0)
      bytes[at + RARITY] = FULL * agreement * Math.max(0, 1 - Math.log(Math.max(2, holders) - 1) / this.logRows);
    if (shared !== NO_WORD) {
      bytes[at + RAREST_SHARED] = FULL - countByte(Math.max(0, uses[shared] - 2));
      this.wordSurprise += all.idf[shared];
    }
    bytes[at + LETTERS] = FULL / (1 + Math.min(lettersOf(all, keys[a]) || FULL, lettersOf(all, keys[b]) || FULL) / 6);
    if (shared !== NO_WORD && relation !== EQUAL && isReordered(all, a, b)) bytes[at + REORDERED] = FULL;
    this.writeCell(a, 0, leftCover, leftOver, at + LESSER);
    this.writeCell(b, 1, rightCover, rightOver, at + GREATER);
    if (cells.conflict && leftOver.count === 0)
      bytes[at + LESSER + EXACT_LEFTOVER] = bytes[at + GREATER + EXACT_LEFTOVER] = FULL;
  }

  /** A row that the model has never met is taken to be as crowded as the other, or else as most are. */
  private writeCrowd(row: number, other: number, cosine: number, at: number): void {
    const { bytes } = this;
    const { rivals, typicalRivals } = this.comparing;
    const isMet = rivals[row * RIVALS] !== UNMET;
    const own = isMet || rivals[other * RIVALS] !== UNMET ? rivals : typicalRivals;
    const first = own === rivals ? (isMet ? row : other) * RIVALS : 0;
    let rank = 0;
    while (rank < RIVALS && own[first + rank] > cosine) rank++;
    // The pair is no rival of itself.
    const skipped = rank < RIVALS && own[first + rank] === cosine ? rank : RIVALS;
    bytes[at] = FULL - FULL / (1 + rank);
    bytes[at + 1] = (FULL * own[first + Number(skipped === 0)]) / FULL_COSINE;
    for (let place = 0; place < MARGIN_RANKS.length; place++) {
      const rival = MARGIN_RANKS[place];
      const margin = (cosine - own[first + rival + Number(skipped <= rival)]) / FULL_COSINE;
      bytes[at + MARGIN + place] = (FULL / 2) * (1 + Math.sign(margin) * Math.sqrt(Math.abs(margin)));
    }
  }

  compare(left: number, right: number, cosine: number, first: number): void {
    const { bytes, all } = this;
    const { columnPairs, sided } = this.comparing;
    const { cellMasses, width } = all;
    let [massA, massB, filledA, filledB, sameA, sameB, differing] = [0, 0, 0, 0, 0, 0, 0];
    let [agreeing, cellSurprise] = [0, 0];
    this.wordSurprise = 0;
    for (let column = 0; column < columnPairs.length; column++) {
      massA += cellMasses[left * width + columnPairs[column].left];
      massB += cellMasses[right * width + columnPairs[column].right];
    }
    for (let column = 0, at = first + PAIR_BYTES; column < columnPairs.length; column++, at += CELL_BYTES) {
      const cellA = left * width + columnPairs[column].left;
      const cellB = right * width + columnPairs[column].right;
      const [a, b] = [all.cells[cellA], all.cells[cellB]];
      bytes[at] = MISSING;
      bytes[at + SHARE] = (FULL * (cellMasses[cellA] + cellMasses[cellB])) / (massA + massB);
      if (a !== BLANK && b !== BLANK) {
        this.compareCells(a, b, column, at);
        filledA += cellMasses[cellA];
        filledB += cellMasses[cellB];
        sameA += cellMasses[cellA] * cells.leftCover;
        sameB += cellMasses[cellB] * cells.rightCover;
        differing += Number(bytes[at] > RESPELT);
        agreeing += Number(bytes[at] <= RESPELT);
        cellSurprise += bytes[at + RARITY] / FULL;
      } else if (a !== BLANK) {
        this.writeCell(a, 0, cells.coverOfBlank(all, a, 0), cells.leftOver, at + LESSER);
      } else if (b !== BLANK) {
        this.writeCell(b, 1, cells.coverOfBlank(all, b, 1), cells.leftOver, at + GREATER);
      }
      if (order(bytes, at + LESSER, GREATER - LESSER) && sided) bytes[at + TURNED] = FULL;
    }
    bytes[first + COSINE] = FULL * cosine;
    bytes[first + LIKENESS] = (FULL * sameA) / filledA;
    bytes[first + LIKENESS + 1] = (FULL * sameB) / filledB;
    bytes[first + UNANSWERED] = FULL * (1 - filledA / massA);
    bytes[first + UNANSWERED + 1] = FULL * (1 - filledB / massB);
    bytes[first + DIFFERING] = countByte(differing);
    bytes[first + AGREEING] = countByte(agreeing);
    bytes[first + SURPRISE] = FULL * saturated(cellSurprise, 1.5);
    bytes[first + SURPRISE + 1] = FULL * saturated(this.wordSurprise / this.logRows, 1.5);
    this.writeCrowd(left, right, Math.round(FULL_COSINE * cosine), first + CROWD);
    this.writeCrowd(right, left, Math.round(FULL_COSINE * cosine), first + CROWD + CROWD_BYTES);
    order(bytes, first + LIKENESS, 1);
    order(bytes, first + UNANSWERED, 1);
    if (!sided) order(bytes, first + CROWD, CROWD_BYTES);
  }
}

export function comparePairs(comparing: Comparing, { lefts, rights, cosines }: Pairs): Uint8Array {
  const stride = strideOf(comparing.columnPairs.length);
  const bytes = new Uint8Array(lefts.length * stride);
  const comparer = new Comparer(comparing, bytes);
  for (let pair = 0; pair < lefts.length; pair++) {
    cells.setRows(comparing.features, lefts[pair], rights[pair], pair === 0);
    comparer.compare(lefts[pair], rights[pair], cosines[pair], pair * stride);
  }
  return bytes;
}
