/** Short lists of names, made up. With one column and a few rows, nothing but the kind of difference can decide. */
import type { Row } from '../../corpora/labelled.js';
import type { Random } from '../../corpora/random.js';
import { cyrillic, type Kind, type Words } from './kinds.js';
import { mistyped } from './mess.js';
import type { Task } from './sources.js';

/** The right table of a join may have duplicates of its own. */
export function withRightDuplicate(random: Random, task: Task): Task {
  const [left, right] = task;
  const partnered = right?.filter(({ thing }) => left.some((entry) => entry.thing === thing)) ?? [];
  if (partnered.length === 0 || random.chance(0.6)) return task;
  const { record, thing } = random.pick(partnered);
  const [[column, cell]] = Object.entries(record);
  const exact = left.map((entry) => (entry.thing === thing && random.chance(0.5) ? { record, thing } : entry));
  return [exact, [...right, { record: { ...record, [column]: mistyped(random, cell) }, thing }]];
}

export function listsOf(random: Random, { given, family, places }: Words): Kind[] {
  const pick = (choices: string): string => random.pick(choices.split('|'));
  const letters = (count: number): string => Array.from({ length: count }, () => random.pick('acdeilmnoqrst')).join('');
  /** Another name that is spelt much like this one. A slip of the hand seldom changes two letters, or one of four. */
  const rhyme = (name: string): string => {
    if (name.length <= 4) return name.slice(0, -1) + letters(1);
    if (random.chance(0.6)) return name.slice(0, -2) + letters(2);
    return random.pick('BCDHMRW') + name[1] + (random.chance(0.5) ? letters(1) : name[2]) + name.slice(3);
  };
  /** A column of numbers that two tables fill in their own ways. */
  const value = (): string => String(Math.round(10 ** (1 + 3 * random.next())));
  const stray = (isJoin: boolean): Row => (isJoin ? { value: value() } : {});
  const people: Kind = {
    fresh: () => ({ first: random.pick(given), last: random.pick(family) }),
    lookAlikes: [
      ({ last }) => ({ last: last.length > 4 ? rhyme(last) : random.pick(family) }),
      () => ({ first: random.pick(given) }),
    ],
    changes: [() => ({ [pick('first|last')]: '' }), () => ({})],
    layouts: ['first last'],
  };
  const place = (): string =>
    random.chance(0.3) ? random.pick(family).slice(0, 4) : random.pick(random.pick([family, given]));
  const regions: Kind = {
    fresh: () => ({ name: random.chance(0.2) ? random.pick(places).name : place() }),
    lookAlikes: [
      ({ name }) => ({ name: rhyme(name) }),
      ({ name }) => ({ name: rhyme(name) }),
      ({ name }) => ({ side: pick('New|North|South|Upper|Great'), name: rhyme(name) }),
    ],
    changes: [
      () => ({
        style: `(${pick('Federal|Islamic|United|Democratic|Plurinational')} ${pick('Republic|State|Kingdom')} of)`,
      }),
    ],
    layouts: ['side name style'],
  };
  const firms: Kind = {
    fresh: () => ({
      name: random.pick(family),
      trade: pick('Foods|Motors|Books|Textiles|Tools|Travel|Print|Metals'),
      value: value(),
    }),
    lookAlikes: [({ trade }) => ({ trade: random.chance(0.5) ? trade[0] + trade.slice(-4) : random.pick(family) })],
    changes: [(_, __, isJoin) => stray(isJoin)],
    layouts: ['name trade,value'],
  };
  const day = (): string => `${random.between(10, 12)}-${random.between(10, 28)}`;
  const born = (rest = day()): string => `${random.between(1940, 2015)}-${rest}`;
  const namesakes: Kind = {
    fresh: () => ({ ...people.fresh(), born: born() }),
    lookAlikes: [() => ({ born: born() }), (thing) => ({ born: born(thing.born.slice(5)) })],
    changes: [() => ({})],
    layouts: ['first last,born'],
  };
  return [people, people, regions, regions, firms, namesakes];
}

/** Kinds that are rare in the other tables: other scripts, and a name that recurs in the address. */
export function rareKindsOf(random: Random, { given, family, places }: Words): Kind[] {
  const townsfolk: Kind = {
    fresh: () => ({ first: random.pick(given), last: random.pick(family), town: random.pick(places).name }),
    lookAlikes: [() => ({ first: random.pick(given) })],
    changes: [(thing) => Object.fromEntries(Object.entries(thing).map(([field, text]) => [field, cyrillic(text)]))],
    layouts: ['first last,town'],
  };
  const households: Kind = {
    fresh() {
      const first = random.pick(given);
      return { first, last: random.pick(family), address: `${random.between(1, 99)} ${first} Street` };
    },
    lookAlikes: [() => ({ first: random.pick(given) })],
    changes: [() => ({})],
    layouts: ['first,last,address'],
  };
  const han = (length: number): string =>
    String.fromCharCode(...Array.from({ length }, () => 0x4e00 + random.below(3000)));
  const firms: Kind = {
    fresh: () => ({ name: `${han(random.between(4, 8))}有限公司` }),
    lookAlikes: [({ name }) => ({ name: name.slice(0, 2) + han(random.between(2, 3)) + name.slice(4) })],
    changes: [({ name }) => ({ name: name.replace(random.pick(name), han(1)) })],
    layouts: ['name'],
  };
  return [townsfolk, households, firms];
}
