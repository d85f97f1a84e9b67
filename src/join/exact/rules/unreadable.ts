/** Notes on the cells that a rule cannot read. They fail it, and would otherwise do so in silence. */
import { describe } from '../../../support/checks.js';
import type { Side } from '../../core/side.js';
import { listVariants } from '../../core/variants.js';
import type { CheckedRule } from './column-rules.js';
import { KINDS, readerOf, readingsOf } from './distance-rule.js';

type RuledTable = Pick<Side, 'count' | 'valuesOf' | 'namesOf'> & { placeOf(id: number, withFile: boolean): string };

/** `tables` are one, or the left and the right one. A column with nothing to read gets an error from the join. */
export async function noteUnreadable(
  rules: readonly CheckedRule[],
  tables: readonly RuledTable[],
  onNote: (note: string) => void,
): Promise<void> {
  if (!rules.some(({ bound }) => 'unit' in bound)) return;
  for (const [side, { count, valuesOf, namesOf, placeOf }] of tables.entries()) {
    const variants = namesOf && listVariants(count, namesOf);
    let end = 0;
    for (const { columns, bound } of rules) {
      const start = end;
      end += columns[side].length;
      if (!('unit' in bound)) continue;
      const texts = Array.from({ length: variants?.length ?? count }, (_, at) => {
        const cells = (variants?.[at].values ?? valuesOf?.(at) ?? []).slice(start, end).map((cell) => cell.trim());
        return cells.includes('') ? '' : cells.join('\0');
      });
      const distinct = [...new Set(texts)].filter((text) => text !== '');
      const read = readerOf(bound.unit, bound.readings ?? readingsOf(bound.unit, distinct));
      const unread = new Set(distinct.filter((text) => !read(text).every(Number.isFinite)));
      if (unread.size === 0 || (unread.size === distinct.length && bound.readings === undefined)) continue;
      const places = [...texts.keys()].filter((at) => unread.has(texts[at]));
      const owners = [...new Set(places.map((at) => variants?.[at].owner ?? at))];
      const cells = owners.length === 1 ? '1 cell' : `${owners.length.toLocaleString('en-US')} cells`;
      onNote(
        `In "${columns[side].join(', ')}", ${cells} cannot be read as a ${KINDS[bound.unit]}, and so cannot meet its rule. ` +
          `The first is ${describe(texts[places[0]].replace('\0', ', '))} (${placeOf(owners[0], tables.length > 1)}).`,
      );
    }
  }
}
