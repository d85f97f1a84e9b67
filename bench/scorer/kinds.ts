/**
 * Everyday kinds of table, made up. Real labelled tables are large, and of few kinds. These show the scorer what a reader
 * knows beforehand, and needs most in a table of a few rows: which differences make another thing, and which do not.
 */
import { createRequire } from 'node:module';
import type { Row } from '../../corpora/labelled.js';
import { loadImdbNames, loadWordCounts, PLACES_FILE } from '../../corpora/names.js';
import type { Random } from '../../corpora/random.js';
import { distance } from '../../src/index.js';
import { FULL_NAMES } from '../../src/join/auto/nicknames.js';
import { digits, logUniform, pooled } from './draws.js';

export interface Kind {
  fresh(): Row;
  /** Each gives the fields in which a look-alike differs from this thing. */
  lookAlikes: ((thing: Row) => Row)[];
  /** Each gives the fields that are written in another way, or have changed, when the thing is entered again. */
  changes: ((thing: Row, width: number, isJoin: boolean) => Row)[];
  /** The columns that a table may have. A column with spaces joins several fields. */
  layouts: string[];
}

export interface Words {
  given: string[];
  family: string[];
  nouns: string[];
  /** Distinct family names, sorted by their first letters, and by their last. */
  sorted: string[][];
  places: { name: string; lat: string; lng: string }[];
}

export async function loadWords(): Promise<Words> {
  const names = (await loadImdbNames())
    .filter((name) => /^\p{L}{2,} \p{L}{2,}$/u.test(name))
    .map((name) => name.split(' '));
  const nouns = (await loadWordCounts()).words.slice(300, 12_000).filter(({ length }) => length > 2);
  const places = createRequire(import.meta.url)(PLACES_FILE);
  const family = names.map(([, name]) => name);
  const reversed = (word: string): string => [...word].reverse().join('');
  const common = [...new Set(family.slice(0, 100_000))].filter((word) => /^[A-Z][a-z]{3,}$/.test(word));
  const sorted = [common.toSorted(), common.map(reversed).sort().map(reversed)];
  return { given: names.map(([name]) => name), family, nouns, sorted, places };
}

const NICKNAMES = new Map([...FULL_NAMES].map(([nickname, name]) => [name, nickname]));
const SHORT: Row = { Street: 'St', Road: 'Rd', Avenue: 'Ave', Lane: 'Ln', Drive: 'Dr', Court: 'Ct' };
const SIDES = ['North', 'South', 'East', 'West', 'New', 'Upper', 'Central', 'North West', 'Little'];
const SEQUELS = ['', '2', '3', '4', 'II', 'III', 'V', 'VI', 'Part 2', 'C#', 'C++', 'B', 'C', 'X', '2019', '2021'];

export function cyrillic(text: string): string {
  return text.toLowerCase().replace(/[a-z]/g, (letter) => 'абкдефгхийклмнопкрстуввсиз'[letter.charCodeAt(0) - 97]);
}

export function kindsOf(random: Random, { given, family, nouns, sorted, places }: Words): Kind[] {
  const pick = (choices: string): string => random.pick(choices.split('|'));
  const noun = (): string => random.pick(nouns).replace(/^./, (letter) => letter.toUpperCase());
  const phrase = (low: number, high: number): string =>
    Array.from({ length: random.between(low, high) }, noun).join(' ');
  const proper = (): string => (random.chance(0.7) ? rhymed() : random.pick(places).name);
  /** A word, and one that a slip of the hand would seldom make of it: it has another start, or another end. */
  const rhymes = new Map<string, string>();
  const rhymed = (): string => {
    const list = random.pick(sorted);
    const at = random.below(list.length - 9);
    const near = list
      .slice(at + 1, at + 9)
      .filter(
        (word) =>
          word.length > 4 &&
          word.length === list[at].length &&
          (word[0] !== list[at][0] || distance(word, list[at]) > 1),
      );
    const [nearest = pick('B|C|D|H|M|R|W') + list[at].slice(1)] = near.sort(
      (a, b) => distance(a, list[at]) - distance(b, list[at]),
    );
    rhymes.set(list[at], nearest);
    return list[at];
  };
  const rhyme = (word: string): string => rhymes.get(word) ?? proper();
  const town = pooled(random, logUniform(random, 2, 2000), () => random.pick(places).name);
  const date = (from: number, years: number): string =>
    new Date(Date.UTC(from, 0, 1 + random.below(365 * years))).toISOString().slice(0, 10);
  const later = (day: string, days: number): string =>
    new Date(Date.parse(day) + days * 864e5).toISOString().slice(0, 10);
  const price = (): string =>
    logUniform(random, 2, 900)
      .toFixed(random.pick([0, 2, 2]))
      .replace(/^\d+$/, '$&.00');
  const exchange = random.chance(0.4) ? `${digits(random, 3)}-${digits(random, 3)}-${random.below(10)}` : undefined;
  const phone = (): string =>
    (exchange ?? `${digits(random, 3)}-${digits(random, 3)}-${random.below(10)}`) + digits(random, 3);
  const home = (): Row => ({
    number: String(Math.round(logUniform(random, 1, 2000))),
    street: random.chance(0.5) ? noun() : random.pick(family),
    way: random.pick(Object.keys(SHORT)),
    flat: random.chance(0.2) ? `Apt ${random.between(1, 40)}` : '',
    city: town(),
    zip: digits(random, 5),
  });
  const shortWay = ({ way }: Row): Row => ({ way: SHORT[way] ?? way });
  const domains = random.chance(0.5) ? 'mail.com|mail.org|post.net' : 'gmail.com|yahoo.com|web.de|aol.com|icloud.com';
  const email = (first: string, last: string): string =>
    `${random.pick([`${first}.${last}`, first[0] + last, first[0] + last, first + random.below(999), `${first}.${last[0]}`])}@${pick(domains)}`.toLowerCase();
  const person = (last = random.chance(0.8) ? rhymed() : random.pick(family)): Row => {
    const first = random.chance(0.2) ? random.pick([...NICKNAMES.keys()]) : random.pick(given);
    return { first, last, email: email(first, last), sex: pick('male|female'), born: date(1935, 80) };
  };
  const people: Kind = {
    fresh: () => ({ ...person(), ...home(), phone: phone() }),
    lookAlikes: [
      ({ last }) => person(last),
      ({ last }) => ({ ...person(last), phone: phone() }),
      ({ last, born }) => ({ ...person(last), born }),
      () => ({ ...person(), phone: phone() }),
      ({ first, last }) => ({ ...person(), first, last, ...home(), phone: phone() }),
      ({ first, last }) => ({ ...person(), first, last: rhyme(last), ...home(), phone: phone() }),
      ({ first, last }) => ({ ...person(), first, last: rhyme(last), ...home(), phone: phone() }),
      ({ last, email }) => ({ ...person(last), email: pick('a|e|i|j|k|m|s|t') + email.slice(1) }),
    ],
    changes: [
      shortWay,
      ({ phone }) => ({ phone: random.pick([phone.replaceAll('-', ''), `+1 ${phone}`]) }),
      ({ first }, width): Row => (width > 1 ? { first: NICKNAMES.get(first) ?? first[0] } : {}),
      (_, width): Row => (width > 3 ? home() : {}),
      ...Array(2).fill(
        ({ born }: Row, width: number): Row =>
          width > 2
            ? { born: later(born, random.pick([1, 1, 30.4, 365.25]) * random.pick([-9, -3, -2, -1, 1, 2, 5])) }
            : {},
      ),
      (_, width): Row => (width > 5 ? home() : {}),
      (_, width): Row => (width === 1 ? { [pick('first|last')]: '' } : {}),
      ({ first, last, city }): Row =>
        random.chance(0.4) ? { first: cyrillic(first), last: cyrillic(last), city: cyrillic(city) } : {},
      (_, width): Row => (width > 2 ? { phone: phone() } : {}),
      ({ first, last }, width): Row => (width > 2 ? { email: email(first, last) } : {}),
    ],
    layouts: [
      'first last',
      'email',
      'first last,phone',
      'first last,city',
      'first last,born',
      'first last,email,phone',
      'first last,number street way',
      'first,last,number street way,zip',
      'first,last,born,number street way',
      'first,last,born',
      'first,last,sex,born,city',
      'first last,email,number street way,phone',
      'first,last,number street way flat,city,phone',
      'first,last,email,phone,born,number street way,city',
      'first last,email,phone,born,sex,number street way flat,city,zip',
    ],
  };
  const addresses: Kind = {
    fresh: () => ({ ...home(), side: pick('|||N|S|E|W') }),
    lookAlikes: [
      () => ({ number: home().number }),
      () => ({ flat: `Apt ${random.between(1, 40)}` }),
      () => ({ way: home().way }),
      () => ({ side: pick('N|S|E|W') }),
    ],
    changes: [shortWay],
    layouts: [
      'number side street way flat',
      'number side street way flat,city',
      'number side street way,flat,city,zip',
    ],
  };
  const trade = (): string =>
    pick('||Holdings|Group|Bank|Foods|Motors|Health Services|Trading|Software|Building Supplies');
  const legal = (): string => pick('|Inc|Incorporated|Ltd.|Limited|LLC|Corp.|GmbH|Co');
  const acronym = (): string => {
    const [one, other] = [0, 1]
      .map(() => random.pick('ABCDKMRSTX'))
      .map((first) => `${first}_${random.pick('ABCDKMRSTX')}`);
    const middle = random.pick('ABCDKMRSTX');
    rhymes.set(one.replace('_', middle), other.replace('_', middle));
    return one.replace('_', middle);
  };
  const brand = (): string => (random.chance(0.15) ? acronym() : random.chance(0.5) ? proper() : phrase(1, 2));
  const firms: Kind = {
    fresh: () => ({ brand: brand(), trade: trade(), legal: legal(), ...home(), phone: phone() }),
    lookAlikes: [
      () => ({ ...home(), phone: phone() }),
      () => ({ brand: brand(), ...home(), phone: phone() }),
      () => ({ brand: brand(), phone: phone() }),
      ({ brand }) => ({ brand: rhyme(brand), ...home(), phone: phone() }),
      () => ({ trade: noun(), ...home(), phone: phone() }),
    ],
    changes: [
      shortWay,
      () => ({ legal: legal() }),
      () => ({ legal: legal() }),
      (_, width): Row => (width > 2 ? { phone: phone() } : {}),
      ({ brand, trade }, width): Row =>
        width > 1 && `${brand} ${trade}`.trim().split(' ').length > 2
          ? { brand: `${brand} ${trade}`.replace(/(\S)\S* ?/g, '$1'), trade: '', legal: '' }
          : {},
    ],
    layouts: [
      'brand trade legal',
      'brand trade legal',
      'brand trade,number street way',
      'brand trade legal,number street way,city',
      'brand trade legal,number street way,city,zip,phone',
    ],
  };
  const good = pooled(random, random.between(3, 60), () => phrase(1, 2));
  const sale = (): Row => ({ date: date(2022, 2), item: good(), total: price(), count: String(random.between(1, 5)) });
  const orders: Kind = {
    fresh: () => ({ ...firms.fresh(), ...sale() }),
    lookAlikes: [
      sale,
      sale,
      ({ date }) => ({ ...sale(), date }),
      ({ date }) => ({ date: later(date, random.pick([7, 14, 28, 30, 61])) }),
      ({ date, total }) => ({ ...firms.fresh(), date, total }),
    ],
    changes: [
      shortWay,
      () => ({ legal: legal() }),
      ({ date }, _, isJoin) => ({ date: later(date, isJoin ? random.between(-3, 3) : 0) }),
    ],
    layouts: [
      'brand trade,date,total',
      'brand trade,date,total',
      'brand trade legal,number street way,date,total',
      'date,brand,item,total',
      'brand trade,number street way,city,date,item,count,total',
    ],
  };
  const [colour, size] = [
    (): string => pick('Red|Blue|Black|White|Green|Grey'),
    (): string => pick('S|M|L|XL|8|10|12|500ml|1l'),
  ];
  const model = (): string => pick('|Model |No. |Mk |X') + Math.round(logUniform(random, 1, 900));
  const maker = pooled(random, random.between(1, 30), brand);
  const products: Kind = {
    fresh: () => ({
      maker: maker(),
      line: noun(),
      item: random.chance(0.3) ? pick('Mug|Cap|Pen|Bag|Mat|Pot') : noun(),
      model: model(),
      colour: colour(),
      size: size(),
      price: price(),
    }),
    lookAlikes: [
      () => ({ colour: colour() }),
      () => ({ size: size() }),
      ({ model }) => ({ model: model.replace(/\d$/, String(random.below(10))), price: price() }),
      () => ({ item: noun() }),
      ({ item }) => ({ item: item.length === 3 ? pick('J|T|H|R|D') + item.slice(1) : noun() }),
    ],
    changes: [({ colour }) => ({ colour: `${colour},` }), ({ model }) => ({ model: model.replace(' ', '-') })],
    layouts: ['line item colour size', 'maker model', 'maker item model,price', 'line item,maker,colour,size,price'],
  };
  /** A shop's export, in which each further picture of a product has a row that is otherwise blank. */
  const pictures: Kind = {
    ...products,
    lookAlikes: [
      ...products.lookAlikes.slice(-2),
      ...Array(3).fill(() => ({ view: random.pick(nouns), maker: '', price: '' })),
    ],
    layouts: ['page,label,maker,price,image', 'page,label,price,image'],
  };
  const titles: Kind = {
    fresh: () => ({
      the: pick('||The'),
      title: phrase(1, 3),
      part: random.chance(0.75) ? '' : random.pick(SEQUELS),
      year: String(random.between(1960, 2024)),
    }),
    lookAlikes: [
      ({ year }) => ({ part: random.pick(SEQUELS), year: String(Number(year) + random.between(1, 5)) }),
      ({ year }) => ({ part: pick('2|3|II'), year: String(Number(year) + random.between(1, 5)) }),
      ({ title }) => ({ title: title.replace(/\S+$/, noun()), year: String(random.between(1960, 2024)) }),
    ],
    changes: [
      ({ the }) => ({ the: the ? '' : 'The' }),
      ({ part }) => ({ part: { II: '2', III: '3', 2: 'II' }[part] ?? part }),
    ],
    layouts: ['the title part', 'the title part', 'the title part,year'],
  };
  const pattern = (): string =>
    pick(
      `University of _|_ University|_ State University|_ College|${random.pick(SIDES)} _ University|_ General Hospital|_ High School|Museum of _|Bank of _`,
    );
  const bodies: Kind = {
    fresh: () => ({ pattern: pattern(), name: proper(), city: town() }),
    lookAlikes: [
      () => ({ pattern: pattern() }),
      () => ({ pattern: pattern(), city: town() }),
      ...Array(2).fill(({ name }: Row) => ({ name: rhyme(name), city: town() })),
    ],
    changes: [
      ({ pattern }) => ({ pattern: pattern.replace(/(Univ|Coll|Hosp|Sch)\w+/, '$1.') }),
      ({ pattern }) => ({ pattern: `The ${pattern}` }),
    ],
    layouts: ['filled', 'filled', 'filled,city'],
  };
  const site = (): Row => {
    const { name, lat, lng } = random.pick(places);
    return {
      name: random.chance(0.5) ? rhymed() : name,
      lat,
      lon: lng,
      count: String(Math.round(logUniform(random, 3, 1e5))),
      rate: price(),
      floors: String(random.between(1, 40)),
    };
  };
  const areas: Kind = {
    fresh: () => ({
      ...site(),
      pattern: random.chance(0.8) ? '_' : pick(`${random.pick(SIDES)} _|_ ${random.pick(SIDES)}`),
    }),
    lookAlikes: [
      ({ name }) => ({ ...site(), name, pattern: `${random.pick(SIDES)} _` }),
      ...Array(2).fill(({ pattern }: Row) => ({
        pattern: `${pattern} ${pick('North|South|East|West')}`,
        lat: site().lat,
        lon: site().lon,
        ...(random.chance(0.4) && { count: site().count, rate: price() }),
      })),
      ({ name }) => ({ ...site(), name: rhyme(name) }),
      ({ name }) => ({ ...site(), name }),
    ],
    changes: [
      ({ pattern }) => ({
        pattern: `${pattern} (${pick('Republic of|Federal Republic of|Kingdom of|Free State of|town|Province of')})`,
      }),
      ({ lat, lon }) => ({
        lat: (Number(lat) + 2e-4 * random.next()).toFixed(random.between(3, 5)),
        lon: Number(lon).toFixed(random.between(3, 4)),
      }),
    ],
    layouts: ['filled', 'filled', 'filled,formal', 'filled,lat,lon', 'filled,count,rate', 'filled,count,floors'],
  };
  const journal = pooled(random, random.between(2, 100), () => `${pick('Journal of |Annals of |')}${phrase(1, 2)}`);
  const issue = (): Row => {
    const [year, page] = [String(random.between(2005, 2024)), random.between(1, 900)];
    return {
      year,
      volume: String(random.between(1, 60)),
      pages: `${page}-${page + random.between(3, 20)}`,
      doi: `10.${digits(random, 4)}/${noun().slice(0, 3)}.${year}.${digits(random, 3)}`,
    };
  };
  const papers: Kind = {
    fresh: () => ({
      title: phrase(3, 10),
      authors: Array.from({ length: random.between(1, 4) }, () => `${random.pick(family)}, ${random.pick(given)}`).join(
        '; ',
      ),
      journal: journal(),
      ...issue(),
    }),
    lookAlikes: [
      ({ title }) => ({ ...issue(), title: `${title.split(' ').slice(0, 2).join(' ')} ${phrase(1, 6)}` }),
      ({ title }) => ({ ...issue(), title: `${title} ${pick('II|Part 2|a reply')}` }),
    ],
    changes: [
      ({ authors, journal }) => ({
        authors: authors.replace(/, (.)[^;]*/g, ' $1.'),
        journal: journal.replace('Journal of', 'J').replace(/(\w{4})\w+/g, '$1'),
      }),
      ({ year }) => ({ year: String(Number(year) + 1), ...(random.chance(0.5) && { pages: `e${digits(random, 4)}` }) }),
    ],
    layouts: ['title,authors,year', 'title,authors,year,journal,volume,pages,doi', 'title,authors,journal,year,doi'],
  };
  return [
    people,
    people,
    people,
    people,
    addresses,
    firms,
    firms,
    orders,
    products,
    pictures,
    titles,
    bodies,
    bodies,
    areas,
    areas,
    papers,
  ];
}

/** A thing as a row of some columns. */
export function rowOf(thing: Row, columns: readonly string[]): Row {
  const page = `${thing.line}-${thing.item}`.toLowerCase();
  const fields: Row = {
    ...thing,
    filled: thing.pattern?.replace('_', thing.name),
    page,
    label: thing.view ? '' : `${thing.line} ${thing.item}`,
    image: `https://shop.example/img/${page}${thing.view ? `-${thing.view}` : ''}.jpg`,
    formal: `Republic of ${thing.pattern?.replace('_', thing.name)}`,
  };
  return Object.fromEntries(
    columns.map((column) => [
      column,
      column
        .split(' ')
        .map((field) => fields[field])
        .filter(Boolean)
        .join(' '),
    ]),
  );
}
