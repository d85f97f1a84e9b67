/** The parts of a written workbook that do not depend on its cells. */
import type { Attributes } from './xml.js';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const LINKS = `${SCHEMAS}/officeDocument/2006/relationships`;
const MEDIA = 'application/vnd.openxmlformats';

/** Number formats. Style 0 is plain, 1 is the header's, and these follow. */
const FORMATS = {
  text: '@',
  integer: '0',
  date: 'yyyy\\-mm\\-dd',
  moment: 'yyyy\\-mm\\-dd\\ hh:mm:ss',
  fineMoment: 'yyyy\\-mm\\-dd\\ hh:mm:ss.000',
  time: 'hh:mm:ss',
  fineTime: 'hh:mm:ss.000',
  duration: '[hh]:mm:ss',
  fineDuration: '[hh]:mm:ss.000',
};
export const FIRST_CUSTOM_FORMAT = 164;
const CODES = Object.values(FORMATS);

export const STYLES = Object.fromEntries(
  ['plain', 'header', ...Object.keys(FORMATS)].map((name, i) => [name, i]),
) as Record<'plain' | 'header' | keyof typeof FORMATS, number>;

/** The first style that `stylesPart` adds for a caller's formats. */
export const FIRST_ADDED_STYLE = CODES.length + 2;

// biome-ignore lint/suspicious/noControlCharactersInRegex: XML cannot hold them
const NOT_XML = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff\p{Surrogate}]/gu;

/** Those of the named attributes that are set, each after a space. */
export function attributesXml(attributes: Attributes, names = Object.keys(attributes)): string {
  const quoted = (value: string): string =>
    value.replace(NOT_XML, '').replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
  return names.map((name) => (attributes[name] === undefined ? '' : ` ${name}="${quoted(attributes[name])}"`)).join('');
}

/** They are numbered rId1, rId2, ... */
export function linksPart(targets: [type: string, target: string][]): string {
  const each = targets.map(([type, Target], i) => {
    const TargetMode = type === 'hyperlink' ? 'External' : undefined;
    return `<Relationship${attributesXml({ Id: `rId${i + 1}`, Type: `${LINKS}/${type}`, Target, TargetMode })}/>`;
  });
  return `${DECLARATION}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join('')}</Relationships>`;
}

const override = (part: string, type: string): string =>
  `<Override PartName="/${part}" ContentType="${MEDIA}-officedocument.spreadsheetml.${type}+xml"/>`;
const style = (format: number, font: number): string =>
  `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
const FONT = '<sz val="11"/><name val="Calibri"/>';

export const SHEET_PART = 'xl/worksheets/sheet1.xml';
export const SHEET_LINKS_PART = 'xl/worksheets/_rels/sheet1.xml.rels';
const THEME_PART = 'xl/theme/theme1.xml';

export type Parts = Record<string, string | Buffer>;

export function styleSheet(lists: string): string {
  return `${DECLARATION}<styleSheet xmlns="${MAIN}">${lists}</styleSheet>`;
}

/** `STYLES`, and then a style for each added format: a code, or the number of a built-in one. */
export function stylesPart(added: (string | number)[] = []): string {
  const formats = [...CODES, ...added];
  const custom = formats.flatMap((formatCode, i) =>
    typeof formatCode === 'string'
      ? `<numFmt numFmtId="${FIRST_CUSTOM_FORMAT + i}"${attributesXml({ formatCode })}/>`
      : [],
  );
  const styles = formats.map((format, i) =>
    style(typeof format === 'string' ? FIRST_CUSTOM_FORMAT + i : format < FIRST_CUSTOM_FORMAT ? format : 0, 0),
  );
  return styleSheet(`<numFmts count="${custom.length}">${custom.join('')}</numFmts>\
<fonts count="2"><font>${FONT}</font><font><b/>${FONT}</font></fonts>\
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>\
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>\
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>\
<cellXfs count="${styles.length + 2}">${style(0, 0)}${style(0, 1)}${styles.join('')}</cellXfs>\
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>`);
}

export interface BookLook {
  name?: string;
  is1904?: boolean;
  styles?: string | Buffer;
  theme?: Buffer;
}

export function fixedParts({ name = 'Sheet1', is1904, styles = stylesPart(), theme }: BookLook = {}): Parts {
  const themeType = `<Override PartName="/${THEME_PART}" ContentType="${MEDIA}-officedocument.theme+xml"/>`;
  const links = {
    worksheet: 'worksheets/sheet1.xml',
    styles: 'styles.xml',
    ...(theme && { theme: 'theme/theme1.xml' }),
  };
  return {
    '[Content_Types].xml': `${DECLARATION}<Types xmlns="${SCHEMAS}/package/2006/content-types">\
<Default Extension="rels" ContentType="${MEDIA}-package.relationships+xml"/>\
<Default Extension="xml" ContentType="application/xml"/>\
${override('xl/workbook.xml', 'sheet.main')}${override(SHEET_PART, 'worksheet')}${override('xl/styles.xml', 'styles')}\
${theme ? themeType : ''}</Types>`,
    '_rels/.rels': linksPart([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `${DECLARATION}<workbook xmlns="${MAIN}" xmlns:r="${LINKS}">\
${is1904 ? '<workbookPr date1904="1"/>' : ''}<bookViews><workbookView/></bookViews>\
<sheets><sheet${attributesXml({ name })} sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': linksPart(Object.entries(links)),
    'xl/styles.xml': styles,
    ...(theme && { [THEME_PART]: theme }),
  };
}

export function frozenPane(rows: number): string {
  return `<pane ySplit="${rows}" topLeftCell="A${rows + 1}" activePane="bottomLeft" state="frozen"/>`;
}

/** Pieces of XML: the view's attributes, and whole elements. */
export interface SheetLook {
  view?: string;
  pane?: string;
  sizes?: string;
  /** The attributes of each `col`. */
  columns?: Attributes[];
}

/** Wide enough for a date with a time, which Excel would otherwise show as ####. */
export const WIDE_COLUMN: Attributes = { width: '23', customWidth: '1' };
const WIDE_COLUMNS = `<sheetFormatPr defaultColWidth="${WIDE_COLUMN.width}" defaultRowHeight="15"/>`;

export function sheetStart({ view = '', pane = '', sizes = WIDE_COLUMNS, columns: looks = [] }: SheetLook): string {
  const columns = looks.map((look) => `<col${attributesXml(look)}/>`).join('');
  return `${DECLARATION}<worksheet xmlns="${MAIN}" xmlns:r="${LINKS}"><sheetViews><sheetView${view} workbookViewId="0">\
${pane}</sheetView></sheetViews>${sizes}${columns ? `<cols>${columns}</cols>` : ''}<sheetData>`;
}

/** Strict Open XML has other namespaces, which must not be mixed with the usual ones. */
export function inUsualNamespaces(part: Buffer): Buffer {
  const strict = /http:\/\/purl\.oclc\.org\/ooxml\/(spreadsheetml|drawingml|officeDocument)\//g;
  return Buffer.from(part.toString('latin1').replace(strict, `${SCHEMAS}/$1/2006/`), 'latin1');
}
