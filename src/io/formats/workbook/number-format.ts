/** Tells from a number format whether a number is a date or a time. */

/** What a number format makes of a number. A `moment` is a date with a time. */
export type Shown = 'number' | 'date' | 'moment' | 'time' | 'duration';

/** A format with conditions, such as `[<1]h:mm;d/m/yyyy`, shows each number in its own way. */
export type Format = Shown | ((value: number) => Shown);

/** The formats that a workbook uses by number alone. Those from 27 to 36 and from 50 on are East Asian and Thai. */
const BUILT_IN: [Shown, number[]][] = [
  ['date', [14, 15, 16, 17, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 81]],
  ['moment', [22, 77]],
  ['time', [18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80]],
  ['duration', [46, 79]],
];

export function shownById(id: number): Shown {
  return BUILT_IN.find(([, ids]) => ids.includes(id))?.[0] ?? 'number';
}

const CONDITION = /\[(<[=>]?|>=?|=) *(-?[\d.]+(?:e[+-]?\d+)?) *\]/i;
/** The year of a Japanese, Taiwanese or Buddhist era. */
const ERA_YEAR = /\b(g{0,3}e{1,2}|g{2,3}|bb|bbbb)\b/i;

function shownBySection(section: string): Shown {
  if (/\[(h+|m+|s+)\]/i.test(section)) return 'duration';
  const letters = section.replace(/\[[^\]]*\]|(?<=s)[.,]0+/gi, '');
  if (/[0#?]/.test(letters) && !/yy|dd|mm/i.test(letters)) return 'number';
  const hasTime = /[hs]/i.test(letters);
  if (/[yd]|mmm/i.test(letters) || ERA_YEAR.test(letters)) return hasTime ? 'moment' : 'date';
  if (hasTime) return 'time';
  return /m/i.test(letters) ? 'date' : 'number';
}

export function shownByCode(code: string): Format {
  // Excel allows a format 255 characters, and three sections for numbers.
  const sections = code
    .slice(0, 255)
    .replace(/"[^"]*"|[\\_*].|general/gi, '')
    .split(';', 3);
  if (!sections.some((section) => CONDITION.test(section))) return shownBySection(sections[0]);
  const choices = sections.map((section, i) => {
    // Of three sections, the first is by default for positive numbers and the second for negative ones.
    const [, signs = sections.length === 3 && i < 2 ? '><'[i] : '<=>', bound = '0'] = CONDITION.exec(section) ?? [];
    return { signs, bound: Number(bound), shown: shownBySection(section) };
  });
  return (value) =>
    choices.find(({ signs, bound }) => signs.includes(value < bound ? '<' : value > bound ? '>' : '='))?.shown ??
    'number';
}
