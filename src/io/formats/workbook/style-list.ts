/** The styles of several workbooks as one part. A cell's style refers to a format, a font, a fill and a border by their numbers. */
import type { Budget } from './grid.js';
import { attributesXml, FIRST_CUSTOM_FORMAT, styleSheet } from './write-parts.js';
import { type Attributes, readXml } from './xml.js';

/** In the order of the part. Only the first workbook's `colors` and named styles are kept. */
const LISTS = ['numFmts', 'fonts', 'fills', 'borders', 'cellStyleXfs', 'cellXfs', 'cellStyles', 'colors'];
const OF_THE_FIRST = ['cellStyleXfs', 'cellStyles', 'colors'];
const REFERENCES = { fontId: 'fonts', fillId: 'fills', borderId: 'borders' };

export class StyleList {
  private readonly lists = Object.fromEntries(LISTS.map((name): [string, string[]] => [name, []]));
  private nextFormat = FIRST_CUSTOM_FORMAT;
  private isFirst = true;

  /** Adds a part's styles, and returns what must be added to their numbers. */
  async add(part: string | Buffer, budget: Budget): Promise<number> {
    const { lists, isFirst } = this;
    const before = Object.fromEntries(LISTS.map((name) => [name, lists[name].length]));
    const formats = new Map<string | undefined, string>();
    const renumbered = (list: string, given: Attributes): Attributes => {
      const own = { ...given };
      if (list === 'numFmts') formats.set(own.numFmtId, String(this.nextFormat++));
      own.numFmtId = formats.get(own.numFmtId) ?? (Number(own.numFmtId) >= FIRST_CUSTOM_FORMAT ? '0' : own.numFmtId);
      if (isFirst || list !== 'cellXfs') return own;
      for (const [name, of] of Object.entries(REFERENCES)) own[name] = String(Number(own[name] ?? 0) + before[of]);
      return { ...own, xfId: undefined };
    };
    const path: string[] = [];
    let item = '';
    const isKept = (): boolean =>
      path.length > 2 &&
      LISTS.includes(path[1]) &&
      (isFirst || !OF_THE_FIRST.includes(path[1])) &&
      !path.includes('extLst');
    async function* chunks(): AsyncGenerator<Buffer> {
      yield Buffer.from(part);
    }
    await readXml(chunks(), budget, {
      open(name, attributes) {
        // A newer font may stand beside the usual one, as a choice.
        const isChoice = /^(AlternateContent|Fallback)$/.test(name);
        if (!isChoice) path.push(name === 'Choice' ? 'extLst' : name);
        if (isChoice || !isKept()) return;
        const own = path.length === 3 ? renumbered(path[1], attributes) : attributes;
        item += `<${name}${attributesXml(
          own,
          Object.keys(own).filter((key) => !/:|^xmlns$/.test(key)),
        )}>`;
      },
      close(name) {
        if (/^(AlternateContent|Fallback)$/.test(name)) return;
        if (isKept()) item += `</${name}>`;
        if (isKept() && path.length === 3) {
          lists[path[1]].push(item);
          item = '';
        }
        path.pop();
      },
    });
    this.isFirst = false;
    return before.cellXfs;
  }

  xml(): string {
    const listXml = (name: string, items: string[]): string =>
      `<${name}${name === 'colors' ? '' : ` count="${items.length}"`}>${items.join('')}</${name}>`;
    return styleSheet(
      LISTS.map((name) => (this.lists[name].length > 0 ? listXml(name, this.lists[name]) : '')).join(''),
    );
  }
}

/** A cell's XML, with its style's number raised. A cell without one keeps the plain style. */
export function restyled(xml: string, by: number): string {
  return by === 0 ? xml : xml.replace(/(?<=^(?:t="\w" )?s=")\d+/, (style) => String(Number(style) + by));
}
