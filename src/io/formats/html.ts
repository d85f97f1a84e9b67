/** The text that an HTML page shows, through htmlparser2. */
import { Parser } from 'htmlparser2';
import { countLineBreaks } from './lines.js';

const UNSEEN = /^(script|style|template|noscript|iframe|noembed|noframes|svg)$/;
const BLOCK =
  /^(address|article|aside|blockquote|body|caption|center|d[dlt]|details|dialog|div|fieldset|figcaption|figure|footer|form|h[1-6]|header|hr|legend|li|main|menu|nav|[ou]l|p|pre|section|summary|table|title|tr)$/;
const CELL = /^(t[dh]|option|button)$/;

/**
 * A blank line sets off each block. More are put in where that brings a block down to its line in the file, so line
 * numbers are right unless blocks stand closer in the file than that.
 */
export function pageText(html: string): string {
  const pieces: string[] = [];
  let [unseenDepth, preDepth] = [0, 0];
  let [line, fileLine, counted] = [1, 1, 0];
  /** What must come before the next word: a space, a line break or a blank line. */
  let gap = '';
  const widen = (to: string): void => {
    if (gap === '' || gap === ' ' || to === '\n\n') gap = to;
  };
  const onSpace = (space: string): void => {
    if (space !== '') widen(space.includes('\n') ? '\n' : ' ');
  };
  const onTag = (name: string, step: number): void => {
    if (UNSEEN.test(name)) unseenDepth += step;
    if (unseenDepth > 0) return;
    if (name === 'pre') preDepth += step;
    if (BLOCK.test(name)) widen('\n\n');
    else if (CELL.test(name)) widen(' ');
    else if (name === 'br') widen('\n');
  };
  const ontext = (text: string): void => {
    if (unseenDepth > 0) return;
    const words = text.trim();
    const leading = text.length - text.trimStart().length;
    onSpace(text.slice(0, leading));
    if (words === '') return;
    if (pieces.length === 0 || gap === '\n\n') {
      const start = Math.max(counted, parser.startIndex + leading);
      [fileLine, counted] = [fileLine + countLineBreaks(html.slice(counted, start)), start];
      gap = '\n'.repeat(Math.max(pieces.length === 0 ? 0 : 2, fileLine - line));
    }
    const shown = preDepth > 0 ? words : words.replace(/\s+/g, (space) => (space.includes('\n') ? '\n' : ' '));
    pieces.push(gap + shown);
    line += countLineBreaks(gap + shown);
    gap = '';
    onSpace(text.slice(leading + words.length));
  };
  const parser = new Parser(
    { ontext, onopentagname: (name) => onTag(name, 1), onclosetag: (name) => onTag(name, -1) },
    { recognizeSelfClosing: true },
  );
  parser.end(html);
  return pieces.join('');
}
