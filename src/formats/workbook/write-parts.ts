/** The parts of a written workbook that do not depend on its cells. */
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
const FIRST_CUSTOM_FORMAT = 164;
const CODES = Object.values(FORMATS);

export const STYLES = Object.fromEntries(
  ['plain', 'header', ...Object.keys(FORMATS)].map((name, i) => [name, i]),
) as Record<'plain' | 'header' | keyof typeof FORMATS, number>;

function links(targets: Record<string, string>): string {
  const each = Object.entries(targets).map(
    ([type, target], i) => `<Relationship Id="rId${i + 1}" Type="${LINKS}/${type}" Target="${target}"/>`,
  );
  return `${DECLARATION}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join('')}</Relationships>`;
}

const override = (part: string, type: string): string =>
  `<Override PartName="/${part}" ContentType="${MEDIA}-officedocument.spreadsheetml.${type}+xml"/>`;
const style = (format: number, font: number): string =>
  `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
const FONT = '<sz val="11"/><name val="Calibri"/>';

export const SHEET_PART = 'xl/worksheets/sheet1.xml';
export const FIXED_PARTS = {
  '[Content_Types].xml': `${DECLARATION}<Types xmlns="${SCHEMAS}/package/2006/content-types">\
<Default Extension="rels" ContentType="${MEDIA}-package.relationships+xml"/>\
<Default Extension="xml" ContentType="application/xml"/>\
${override('xl/workbook.xml', 'sheet.main')}${override(SHEET_PART, 'worksheet')}${override('xl/styles.xml', 'styles')}\
</Types>`,
  '_rels/.rels': links({ officeDocument: 'xl/workbook.xml' }),
  'xl/workbook.xml': `${DECLARATION}<workbook xmlns="${MAIN}" xmlns:r="${LINKS}"><bookViews><workbookView/></bookViews>\
<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  'xl/_rels/workbook.xml.rels': links({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
  'xl/styles.xml': `${DECLARATION}<styleSheet xmlns="${MAIN}"><numFmts count="${CODES.length}">\
${CODES.map((code, i) => `<numFmt numFmtId="${FIRST_CUSTOM_FORMAT + i}" formatCode="${code}"/>`).join('')}</numFmts>\
<fonts count="2"><font>${FONT}</font><font><b/>${FONT}</font></fonts>\
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>\
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>\
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>\
<cellXfs count="${CODES.length + 2}">${style(0, 0)}${style(0, 1)}\
${CODES.map((_, i) => style(FIRST_CUSTOM_FORMAT + i, 0)).join('')}</cellXfs>\
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`,
};

/** Columns are wide enough for a date with a time, which Excel would otherwise show as ####. */
export function sheetStart(frozen: boolean): string {
  const pane = frozen ? '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' : '';
  return `${DECLARATION}<worksheet xmlns="${MAIN}"><sheetViews><sheetView workbookViewId="0">${pane}</sheetView>\
</sheetViews><sheetFormatPr defaultColWidth="23" defaultRowHeight="15"/><sheetData>`;
}

export const SHEET_END = '</sheetData></worksheet>';
