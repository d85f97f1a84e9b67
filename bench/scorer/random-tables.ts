/**
 * Tables of a random schema, in which every row is another thing. Real ones come from a few dozen sources, which a
 * network would learn by heart. As in those, a column may belong to the row, or to something that several rows share:
 * its subject, that subject's parent, or its period. That is what makes look-alikes.
 */
import type { Row } from '../../corpora/labelled.js';
import type { Random } from '../../corpora/random.js';
import { digits, logUniform, pooled } from './draws.js';
import type { Words } from './kinds.js';

type Maker = () => string;

function nameMakers(random: Random, { given, family, nouns, places }: Words): Maker[] {
  const noun = pooled(random, logUniform(random, 100, 20_000), () => random.pick(nouns));
  const phrase = (most: number): string =>
    Array.from({ length: random.between(Math.ceil(most / 3), most) }, noun).join(' ');
  // The places of one country lie together in the list, and are often spelt alike.
  const [start, length] = [random.below(places.length - 5000), random.pick([1000, 5000])];
  const place = (): string => places[start + random.below(length)].name;
  const kind = pooled(random, random.between(1, 12), noun);
  const most = random.pick([1, 2, 3, 4, 6, 12]);
  return [
    () => `${random.pick(given)} ${random.pick(family)}`,
    () => `${random.pick(family)}, ${random.pick(given)}`,
    () => random.pick(family),
    place,
    () => `${place()} ${kind()}`,
    () => phrase(most),
    () => phrase(most),
    () => `${kind()} ${phrase(random.pick([most, 3 * most]))}`,
    () => `${phrase(2)} ${Math.round(logUniform(random, 1, 3000))}`,
  ];
}

function makerOf(random: Random, words: Words): Maker {
  const name = random.pick(nameMakers(random, words));
  const [size, spread, decimals] = [logUniform(random, 1, 1e6), logUniform(random, 0.03, 3), random.pick([1, 2, 2, 4])];
  const number = (): number => size * Math.exp(spread * (random.next() + random.next() - 1));
  const [most, days, length] = [logUniform(random, 2, 100), logUniform(random, 20, 30_000), random.between(2, 9)];
  const letters = (count: number): string =>
    Array.from({ length: count }, () => random.pick('AABCDEEGILMNORSTU')).join('');
  const prefix = letters(2);
  let counter = random.below(3000);
  return random.pick<Maker>([
    random.pick([() => String(counter++), () => `${prefix}-${counter++}`, () => `${prefix} day ${counter++ % 50}`]),
    name,
    pooled(random, logUniform(random, 2, 10), () => random.pick(words.nouns)),
    pooled(random, logUniform(random, 2, 10), name),
    pooled(random, logUniform(random, 5, 300), name),
    () => String(Math.floor(most * random.next() ** 2)),
    () => String(2024 - random.below(most)),
    () => String(Math.round(number())),
    () => (number() / size ** 0.5).toFixed(decimals),
    () => (number() / size ** 0.5).toFixed(decimals),
    () => new Date(Date.UTC(2024, 0, -random.below(days))).toISOString().slice(0, 10),
    random.pick([() => digits(random, length), () => prefix + digits(random, length), () => letters(2 + (length % 2))]),
  ]);
}

/** Turns a subject's text into that of one of its versions: with another model number, size or word in it. */
function versionsOf(random: Random, words: Words): (text: string) => string {
  const word = pooled(random, logUniform(random, 5, 2000), () => random.pick(words.nouns));
  const [hasCode, share] = [random.chance(0.7), random.pick([0, 0.05, 0.2])];
  return (text) => {
    const own = text
      .split(' ')
      .flatMap((one) => (random.chance(share) ? random.pick([[], [word()], [one, word()]]) : one));
    const code =
      text.slice(0, random.pick([0, 2, 2])) + Math.round(logUniform(random, 1, 9999)) + random.pick(['', '', 'b', 'w']);
    return [...own, hasCode ? code : word(), ...(random.chance(0.3) ? [word()] : [])].join(' ');
  };
}

/** Measures that all follow from one size, so that many rows are near each other in all of them. */
function measuredTable(random: Random, words: Words, rows: number): Row[] {
  const columns = Array.from({ length: random.between(4, 12) }, () => ({
    grade: random.chance(0.3) ? pooled(random, random.between(2, 8), () => random.pick(words.nouns)) : undefined,
    scale: logUniform(random, 1, 500),
    power: random.pick([0, 0.3, 0.3, 1]),
    noise: logUniform(random, 0.01, 0.2),
    decimals: random.between(0, 2),
  }));
  const size = pooled(random, logUniform(random, 10, 1000), () => String(logUniform(random, 1, 5)));
  return Array.from({ length: rows }, () => {
    const own = Number(size());
    const cells = columns.map(
      ({ grade, scale, power, noise, decimals }) =>
        grade?.() ?? (scale * own ** power * (1 + noise * random.next())).toFixed(decimals),
    );
    return Object.fromEntries(cells.map((cell, at) => [`c${at}`, cell]));
  });
}

/** Columns that have nothing to do with each other, as in a register of people. Rows are then alike only by chance. */
export function independentTable(random: Random, words: Words, rows: number): Row[] {
  const name = (list: string[]): Maker => pooled(random, logUniform(random, 100, 20_000), () => random.pick(list));
  const days = logUniform(random, 3000, 36_000);
  const born = (): string => new Date(Date.UTC(2010, 0, -random.below(days))).toISOString().slice(0, 10);
  const first = random.chance(0.5)
    ? [name(words.given), name(words.family), ...(random.chance(0.7) ? [born] : [makerOf(random, words)])]
    : [random.pick(nameMakers(random, words)), makerOf(random, words), makerOf(random, words)];
  const makers = [...first, ...Array.from({ length: random.pick([0, 0, 1, 2, 3, 6]) }, () => makerOf(random, words))];
  const table = new Map<string, Row>();
  for (let row = 0; row < rows; row++) {
    const cells = makers.map((make) => make());
    table.set(String(cells), Object.fromEntries(cells.map((cell, at) => [`c${at}`, cell])));
  }
  return [...table.values()];
}

export function randomTable(random: Random, words: Words, rows: number): Row[] {
  if (random.chance(0.04)) return measuredTable(random, words, rows);
  const versionOf = random.chance(0.25) ? versionsOf(random, words) : undefined;
  const perSubject = random.chance(0.35) ? 1 : logUniform(random, 1.1, 20);
  const ownShare = logUniform(random, 0.05, 0.9);
  const perParent = logUniform(random, 1.5, 30);
  const columns = Array.from({ length: Math.round(logUniform(random, 1.4, 20)) }, (_, at) => ({
    make: at === 0 ? random.pick(nameMakers(random, words)) : makerOf(random, words),
    owner:
      at === 0
        ? random.pick(['subject', 'subject', 'subject', 'row', 'parent'])
        : at === 1 || random.chance(ownShare)
          ? random.pick(['row', 'row', 'period'])
          : random.pick(['subject', 'subject', 'parent']),
    /** How often a value changes from one of its owner's rows to the next, and how often there is none. */
    changing: at > 0 && random.chance(0.2) ? logUniform(random, 0.03, 0.5) : 0,
    blank: at > 0 && random.chance(0.15) ? random.next() : 0,
    /** It may repeat an earlier column, as a label or a code does. */
    repeated: at > 0 && random.chance(0.12) ? random.pick([0, random.below(at)]) : undefined,
    isCode: random.chance(0.4),
    values: new Map<number, string>(),
  }));
  const table = new Map<string, Row>();
  for (let [row, subject, period] = [0, 0, 0]; row < rows; row++, period++) {
    if (random.chance(1 / perSubject)) [subject, period] = [subject + 1, random.below(3)];
    const owners: Record<string, number> = { row, subject, period, parent: Math.floor(subject / perParent) };
    const cells: string[] = [];
    for (const { make, owner, changing, blank, repeated, isCode, values } of columns) {
      if (!values.has(owners[owner]) || random.chance(changing))
        values.set(owners[owner], random.chance(blank) ? '' : make());
      let value = values.get(owners[owner]) as string;
      if (versionOf && value !== '' && (cells.length === 0 || value.split(' ').length > 3)) value = versionOf(value);
      cells.push(
        repeated === undefined
          ? value
          : isCode
            ? cells[repeated].slice(0, 2).toUpperCase() + random.pick(cells[repeated] || 'X').toUpperCase()
            : `${cells[repeated]} ${value}`,
      );
    }
    table.set(String(cells), Object.fromEntries(cells.map((cell, at) => [`c${at}`, cell])));
  }
  return [...table.values()];
}
