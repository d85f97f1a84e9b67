/** Compares two cells that are not blank: their relation, and the measures that the model learns from. */
import { BLANK } from './corpus.js';
import type { Features } from './features.js';
import { HAS_LETTER, NO_WORD, PIECE } from './lexicon.js';
import { dateParts, distanceOf, nearnessOf, SCALES } from './nearness.js';
import { AMOUNT, DATE, TEXT } from './quantities.js';
import { CONTRARY, DIVERGENT, EQUAL, MOVED, NEAR, RESPELT, REWORDED, SLIP } from './relation.js';
import { bothRecur, editsByLength, Leftovers, lettersOf, positionIn, RowMarks, WordCover } from './word-cover.js';

const CELL_TYPOS = editsByLength((length) => Math.min(4, Math.floor(length / 3)));
/** A character of Chinese or Japanese says as much as a syllable, so only a long name has room for a wrong one. */
const PIECE_TYPOS = editsByLength((length) => Math.floor(length / 8));
/** A shorter number with a wrong digit is just another number. */
const SLIP_LENGTH = 5;
const ONE_SLIP = editsByLength((length) => Number(length >= SLIP_LENGTH));
/** This many digits at the end or start of a longer number are that number without its area code or extension. */
const TELLING_DIGITS = 7;
/** Cells whose spelling agrees better than this, within so many edits, have a typo, even where no word is found whole. */
const TYPO_SPELLING = 0.7;
const TYPO_EDITS = 2;
/** Cells that cover less than this of each other have nothing in common. */
const UNRELATED = 0.25;
/** How well two dates agree when one lacks a part, or has day and month exchanged: as with one wrong digit of eight. */
const ALMOST_THE_DATE = 7 / 8;

/** How much an acronym and its words cover each other. */
const ACRONYM = 0.85;

function abbreviates({ acronyms }: Features, short: number, long: number): boolean {
  const acronym = acronyms[3 * short];
  return acronym !== NO_WORD && (acronym === acronyms[3 * long + 1] || acronym === acronyms[3 * long + 2]);
}

function holdsNumber(all: Features, part: number, whole: number): boolean {
  return lettersOf(all, part) >= TELLING_DIGITS && positionIn(all, part, whole) >= 0;
}

/** 87 may be 1987. */
function holdsYear({ xs }: Features, short: number, long: number): boolean {
  return xs[long] >= 1900 && xs[long] < 2100 && xs[long] % 100 === xs[short];
}

function sharesWord({ partStarts, parts, wholes }: Features, a: number, b: number): boolean {
  for (let i = partStarts[a]; i < partStarts[a + 1]; i++)
    for (let j = partStarts[b]; j < partStarts[b + 1]; j++)
      if (parts[i] === parts[j] || wholes[i] === wholes[j]) return true;
  return false;
}

function standsElsewhere(all: Features, value: number, row: number): boolean {
  const cells = all.cells.subarray(row * all.width, (row + 1) * all.width);
  return cells.filter((other) => other !== BLANK && sharesWord(all, value, other)).length > 1;
}

export class CellComparer {
  /** The rows that the cells are in. */
  leftRow = new RowMarks();
  rightRow = new RowMarks();
  /** After `compare`, each from 0 to 1: how much of each cell the other row has, and how alike their letters and their sizes are. */
  leftCover = 0.5;
  rightCover = 0.5;
  spelling = 0.5;
  ratio = 0.5;
  /** Whether each cell has an exact word that the other row lacks, as `Apt 12` and `Apt 21` do. */
  conflict = false;
  /** Whether both are numbers, dates or places. */
  numeric = false;
  private readonly cover = new WordCover();
  readonly leftOver = new Leftovers();
  readonly rightOver = new Leftovers();

  /** Pairs that follow each other mostly share a row, on either side. Its marks are kept, unless `anew`. */
  setRows(all: Features, left: number, right: number, anew: boolean): void {
    if (this.leftRow.row === right || this.rightRow.row === left)
      [this.leftRow, this.rightRow] = [this.rightRow, this.leftRow];
    if (anew || this.leftRow.row !== left) this.leftRow.set(all, left);
    if (anew || this.rightRow.row !== right) this.rightRow.set(all, right);
  }

  /** How much of one side's cell the other row has elsewhere, when its own cell there is blank. It fills `leftOver`. */
  coverOfBlank(all: Features, value: number, side: number): number {
    const { leftRow, rightRow } = this;
    return this.cover.measure(all, value, BLANK, side ? rightRow : leftRow, side ? leftRow : rightRow, this.leftOver);
  }

  /** Takes the last two cells for two ways to write one value, and returns that relation. */
  forgive(): number {
    this.leftCover = this.rightCover = this.spelling = this.ratio = 1;
    this.conflict = false;
    this.leftOver.clear(this.leftOver.words);
    this.rightOver.clear(this.rightOver.words);
    return RESPELT;
  }

  /** Returns the relation of two values. Those of an `identifying` column are equal or contrary. */
  compare(all: Features, a: number, b: number, identifying: boolean): number {
    const { keys, kinds, valueKinds, xs } = all;
    const measured = valueKinds[a] !== TEXT && valueKinds[a] === valueKinds[b];
    this.numeric = measured || ((kinds[keys[a]] | kinds[keys[b]]) & HAS_LETTER) === 0;
    this.leftCover = this.rightCover = this.spelling = this.ratio = 1;
    this.conflict = false;
    this.leftOver.clear(all.partStarts[a + 1] - all.partStarts[a]);
    this.rightOver.clear(all.partStarts[b + 1] - all.partStarts[b]);
    if (keys[a] === keys[b]) return EQUAL;
    this.ratio = Math.max(0, Math.min(xs[a], xs[b])) / Math.max(xs[a], xs[b]) || 0;
    if (identifying) return this.contrary();
    if (measured) return valueKinds[a] === DATE ? this.compareDates(all, a, b) : this.compareByDistance(all, a, b);
    if (this.numeric && (holdsNumber(all, keys[a], keys[b]) || holdsNumber(all, keys[b], keys[a]))) {
      this.ratio = 1;
      return EQUAL;
    }
    // Many names have the same initials, so an acronym needs other columns beside it.
    if (all.width > 1 && (abbreviates(all, a, b) || abbreviates(all, b, a))) {
      this.leftCover = this.rightCover = ACRONYM;
      this.spelling = 0;
      return RESPELT;
    }
    return this.compareTexts(all, a, b);
  }

  private contrary(): number {
    this.leftCover = this.rightCover = this.spelling = 0;
    this.conflict = true;
    return CONTRARY;
  }

  private compareByDistance(all: Features, a: number, b: number): number {
    const kind = all.valueKinds[a];
    const distance = distanceOf(all, a, b);
    this.leftCover = this.rightCover = nearnessOf(kind, distance);
    this.spelling = 0;
    this.ratio = kind === AMOUNT ? Math.max(0, 1 - distance) : 0;
    this.conflict = !(distance <= SCALES[kind].near);
    return this.conflict ? CONTRARY : distance < SCALES[kind].same ? RESPELT : NEAR;
  }

  private compareDates(all: Features, a: number, b: number): number {
    const relation = this.compareByDistance(all, a, b);
    const [x, y] = [dateParts(all, a), dateParts(all, b)];
    this.ratio = (Number(x.year === y.year) + Number(x.month === y.month) + Number(x.day === y.day)) / 3;
    const agree = (one: number, other: number): boolean => one === other || one * other === 0;
    if (
      Number.isNaN(all.xs[a] + all.xs[b]) &&
      agree(x.year, y.year) &&
      agree(x.month, y.month) &&
      agree(x.day, y.day)
    ) {
      this.leftCover = this.rightCover = this.spelling = ALMOST_THE_DATE;
      this.conflict = false;
      return RESPELT;
    }
    const exchanged = x.year === y.year && x.month === y.day && x.day === y.month && x.day !== x.month;
    this.spelling = exchanged ? ALMOST_THE_DATE : this.cover.spelling(all, all.keys[a], all.keys[b], CELL_TYPOS);
    return relation === CONTRARY && (exchanged || this.isSlip(all, a, b)) ? SLIP : relation;
  }

  private isSlip(all: Features, a: number, b: number): boolean {
    return this.cover.spelling(all, all.keys[a], all.keys[b], ONE_SLIP) > 0;
  }

  private compareTexts(all: Features, a: number, b: number): number {
    const { cover, leftOver, rightOver } = this;
    const { keys, kinds, parts, partStarts } = all;
    this.leftCover = cover.measure(all, a, b, this.leftRow, this.rightRow, leftOver);
    this.rightCover = cover.measure(all, b, a, this.rightRow, this.leftRow, rightOver);
    const sameStart = parts[partStarts[a]] === parts[partStarts[b]];
    const typos = kinds[parts[partStarts[a]]] & PIECE ? PIECE_TYPOS : CELL_TYPOS;
    this.spelling = cover.spelling(all, keys[a], keys[b], typos);
    this.conflict = leftOver.exact && rightOver.exact;
    if (this.numeric && leftOver.words === 1 && rightOver.words === 1 && !sameStart)
      return this.relateNumbers(all, a, b);
    const lacking = leftOver.count + rightOver.count > 0;
    // In a table of one column, a value is a whole row: Newport and Newport News are two places if each recurs.
    const sameWords = !lacking && leftOver.inPart + rightOver.inPart === 0;
    if (all.width === 1 && !sameWords && bothRecur(all, keys[a], keys[b])) return this.contrary();
    if (leftOver.count > 0 && rightOver.count > 0) return this.relateLeftovers(all, a, b);
    if (!this.numeric && leftOver.inPart + rightOver.inPart === 0 && this.spelling === 0 && !sharesWord(all, a, b)) {
      // George of George Street has not moved to the address of Hollie of George Street: it is in his own too.
      const [value, row] = leftOver.count === 0 ? [a, this.leftRow] : [b, this.rightRow];
      return lacking && standsElsewhere(all, value, row.row) ? CONTRARY : MOVED;
    }
    return lacking || (leftOver.words > 2 && !sameStart && this.leftCover === 1) ? REWORDED : RESPELT;
  }

  /** A short number is elsewhere in the other row by chance, and not because it has moved there. */
  private relateNumbers(all: Features, a: number, b: number): number {
    if (this.isSlip(all, a, b)) return SLIP;
    const long = Math.max(lettersOf(all, all.keys[a]), lettersOf(all, all.keys[b])) >= SLIP_LENGTH;
    if (holdsYear(all, a, b) || holdsYear(all, b, a) || (long && this.leftOver.count + this.rightOver.count < 2))
      return REWORDED;
    const { spelling } = this;
    this.contrary();
    this.spelling = spelling;
    return CONTRARY;
  }

  /** Each cell has words that the other row lacks. */
  private relateLeftovers(all: Features, a: number, b: number): number {
    const { leftOver: left, rightOver: right, conflict, numeric, spelling } = this;
    const { keys, kinds } = all;
    if (conflict && (left.words === 1 || (numeric && left.words <= 3)) && this.isSlip(all, a, b)) return SLIP;
    if (!conflict && !left.rival && !right.rival) {
      const oneWord = left.words === 1 && right.words === 1;
      // One wrong letter of three is a typo in a word that stands alone, as in `Kik` for `Kirk`.
      const tiny = oneWord && spelling > 0 && lettersOf(all, keys[a]) === 3 && !bothRecur(all, keys[a], keys[b]);
      const edits = (1 - spelling) * Math.max(lettersOf(all, keys[a]), lettersOf(all, keys[b]));
      if (
        tiny ||
        (spelling > TYPO_SPELLING && Math.round(edits) <= TYPO_EDITS && (oneWord || !left.recur || !right.recur))
      )
        return RESPELT;
    }
    // Numbers in other forms, such as 4m 5s, 04:05 and 245, cannot be compared.
    if ((conflict && (kinds[keys[a]] ^ kinds[keys[b]]) & HAS_LETTER) || (numeric && left.words !== right.words))
      return REWORDED;
    const inOnePlace =
      left.before === right.before &&
      left.after === right.after &&
      (left.words === right.words || (left.areTogether && right.areTogether));
    const unrelated =
      left.count === left.words || right.count === right.words || Math.max(this.leftCover, this.rightCover) < UNRELATED;
    return inOnePlace || unrelated ? CONTRARY : DIVERGENT;
  }
}
