/** Times of day, with their zones. */

const CLOCK = /^(\d\d?)(?:[:.]?(\d\d))?(?:[:.]?(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\b\.?)?(.*)$/;
const OFFSET = /([+-])(\d\d?):?(\d\d)?(?!\d)/;
/** Hours ahead of UTC. The American names are those of RFC 5322. */
const ZONES: Record<string, number> = {
  ...{ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 },
  ...{ wet: 0, west: 1, bst: 1, cet: 1, cest: 2, eet: 2, eest: 3, msk: 3, jst: 9, kst: 9, aest: 10, aedt: 11 },
};

function minutesAhead(zone: string): number {
  const offset = OFFSET.exec(zone);
  if (offset !== null) return Number(`${offset[1]}1`) * (60 * Number(offset[2]) + Number(offset[3] ?? 0));
  const name = zone.match(/[a-z]+/g)?.find((word) => Object.hasOwn(ZONES, word));
  return name === undefined ? 0 : 60 * ZONES[name];
}

/** Milliseconds from midnight in UTC, or NaN. A time without a zone is taken as UTC, so that every machine agrees. */
export function parseTime(text: string): number {
  const found = CLOCK.exec(text.toLowerCase());
  if (found === null) return Number.NaN;
  const [hour, minutes, seconds] = [1, 2, 3].map((part) => Number((found[part] ?? '0').replace(',', '.')));
  const hours = found[4] === undefined || hour > 12 ? hour : (hour % 12) + (found[4] === 'p' ? 12 : 0);
  if (hours > 24 || minutes > 59 || seconds >= 61) return Number.NaN;
  return 1000 * (60 * (60 * hours + minutes - minutesAhead(found[5])) + seconds);
}
