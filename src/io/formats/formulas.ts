/** Keeps a spreadsheet from running a cell of CSV or TSV. An apostrophe in front makes it show the cell instead. */

const FORMULA = /^([\t\r]|\s*[=+\-@＝＋－＠])/;
const PLAIN_NUMBER = /^\s*[+-]?(\d[\d.,]*|\.\d+)(e[+-]?\d+)?%?\s*$/i;
/** These name no function, cell or command. A colon would: +1:1 is the first row. */
const PHONE = /^ *\+ ?\(?\d[\d ()./-]*((?<=\d) ?(x|ext\.?) ?\d+)? *$/i;
const AMOUNT = /^ *[+-] ?(\p{Sc} ?)?\d[\d.,' \u00a0\u202f]*(\p{Sc}|%|(?<= )[A-Z]{3})? *$/u;
const DASH = /^ *(-+|\+) *$/;

export class FormulaGuard {
  /** How many cells it has changed. */
  changed = 0;

  /**
   * What to put in front of a cell. One that was CSV or TSV already (`verbatim`) keeps its form unless it could run. Any
   * other was safely text where it came from, and a spreadsheet must not make a sum of it.
   */
  prefixOf(cell: string, verbatim: boolean): string {
    if (!FORMULA.test(cell) || PLAIN_NUMBER.test(cell)) return '';
    if (verbatim && (PHONE.test(cell) || AMOUNT.test(cell) || DASH.test(cell))) return '';
    this.changed++;
    return "'";
  }
}
