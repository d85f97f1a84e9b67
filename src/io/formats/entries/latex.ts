/** The text that a BibTeX value shows: accents and special letters as Unicode, and no braces or markup. */

const MARKS: Record<string, string> = {
  '`': '\u0300',
  "'": '\u0301',
  '^': '\u0302',
  '~': '\u0303',
  '=': '\u0304',
  '.': '\u0307',
  '"': '\u0308',
  u: '\u0306',
  r: '\u030a',
  H: '\u030b',
  v: '\u030c',
  d: '\u0323',
  c: '\u0327',
  k: '\u0328',
  b: '\u0331',
};
const LETTERS = new Map(
  (
    'ssß oø OØ lł LŁ aeæ AEÆ oeœ OEŒ aaå AAÅ iı jȷ dhð DHÐ thþ THÞ djđ DJĐ ngŋ ldots… dots… textendash– textemdash— ' +
    'textquoteright’ textquoteleft‘ textregistered® texttrademark™ textbackslash\\ textasciitilde~ textless< textgreater> ' +
    'alphaα betaβ gammaγ deltaδ epsilonε kappaκ lambdaλ muμ piπ sigmaσ tauτ omegaω DeltaΔ OmegaΩ times× pm±'
  )
    .split(' ')
    .map((entry) => [entry.slice(0, -1), entry.slice(-1)]),
);
const ACCENT = /\\(?:([`'^~=."])|([urHvdckb])(?![a-zA-Z]))[\s{]{0,4}(?:\\([ij])(?![a-zA-Z]) ?|(\p{L}))/gu;
const STYLE = /^(text\w*|math\w*|emph|em|it|bf|rm|sc|sl|tt|sf|mbox|hbox|url|relax|protect|ensuremath|mkbib\w+)$/;
const MARKUP = /\\([a-zA-Z]+) ?|\\([\s\S])|---?|[{}$~]/g;

export function latexText(value: string): string {
  return value
    .replace(ACCENT, (_, sign, command, dotless, letter) => (dotless ?? letter) + MARKS[sign ?? command])
    .replace(MARKUP, (found, command: string | undefined, escaped: string | undefined) => {
      if (command !== undefined) return LETTERS.get(command) ?? (STYLE.test(command) ? '' : found.slice(1));
      if (escaped !== undefined) return escaped === '-' ? '' : escaped.replace(/[\\,;]/, ' ');
      return found === '~' ? ' ' : found[0] === '-' ? '-' : '';
    })
    .replace(/\s+/g, ' ')
    .normalize('NFC');
}
