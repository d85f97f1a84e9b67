/** Training tables: made-up ones, and real ones cut to other sizes, columns and shares of duplicates. */
import type { Row } from '../../corpora/labelled.js';
import type { Random } from '../../corpora/random.js';
import { FuzzyIndex } from '../../src/index.js';
import { habitOf, logUniform, shuffled } from './draws.js';
import { type Kind, rowOf } from './kinds.js';
import { messOf, mistyped } from './mess.js';
import { retellingOf, varietyOf } from './retelling.js';
import type { Entry, Task } from './sources.js';

function byThing(entries: readonly Entry[]): Map<number, Entry[]> {
  const things = new Map<number, Entry[]>();
  for (const entry of entries) things.get(entry.thing)?.push(entry) ?? things.set(entry.thing, [entry]);
  return things;
}

function textOf({ record }: Entry): string {
  return Object.values(record).join(' ').slice(0, 120);
}

/** The first row of each thing goes to the right table, or is lost. Most of its others go to the left one. */
function asJoin(random: Random, entries: readonly Entry[]): Task {
  const partnered = random.pick([0.1, 0.5, 0.8, 1, 1]);
  const singles = random.pick([0, 0.1, 0.5]);
  const repeated = random.pick([0, 0, 0, 0.5]);
  const [left, right]: Task = [[], []];
  for (const [first, ...others] of byThing(entries).values()) {
    for (const [at, other] of others.entries()) (at > 0 && random.chance(repeated) ? right : left).push(other);
    if (others.length === 0 && random.chance(singles)) left.push(first);
    else if (others.length === 0 || random.chance(partnered)) right.push(first);
  }
  return [left, right];
}

/** Numbers that have nothing to do with the things, or with those of the other table. */
function withStrayNumbers(random: Random, task: Task): Task {
  const [most, decimals] = [logUniform(random, 20, 1e5), random.pick([0, 0, 2])];
  const values = Array.from({ length: 4 * task[1].length + 1 }, () => (most * random.next()).toFixed(decimals));
  return task.map((entries) =>
    entries.map(({ record, thing }) => ({ thing, record: { ...record, value: random.pick(values) } })),
  );
}

/** How many more rows a thing has, when things have `mean` more on average. */
function copiesOf(random: Random, mean: number): number {
  return Math.floor(Math.log(1 - random.next()) / Math.log(mean / (1 + mean)));
}

/** The column with the most distinct words stays, since without it the labels may have nothing to rest on. */
function withFewerColumns(random: Random, entries: Entry[], fewest: number): Entry[] {
  const columns = Object.keys(entries[0]?.record ?? {});
  const variety = varietyOf(entries.map(({ record }) => record));
  const share = random.next();
  const kept = columns.filter((_, at) => at === variety.indexOf(Math.max(...variety)) || random.chance(share));
  if (kept.length < Math.min(fewest, columns.length)) return entries;
  return entries.map(({ record, thing }) => ({
    thing,
    record: Object.fromEntries(kept.map((column) => [column, record[column]])),
  }));
}

/** From rows that are all different things: some of them entered again, in the same table or in another. */
export function retyped(random: Random, entries: Entry[]): Task {
  const isJoin = random.chance(0.35);
  const mess = messOf(
    random,
    entries.map(({ record }) => record),
  );
  const copies = logUniform(random, isJoin || entries.length < 20 ? 0.2 : 0.01, 1);
  const all = entries.flatMap((entry) => [
    entry,
    ...Array.from({ length: copiesOf(random, copies) }, () => ({ ...entry, record: mess(entry.record) })),
  ]);
  if (!isJoin) return [all];
  const [left, right] = asJoin(random, all);
  return [random.chance(0.6) ? withFewerColumns(random, left, 1) : left, right];
}

/** From rows that are all different things: about as many rows, from several sources. */
export function retold(random: Random, entries: Entry[]): Task {
  const isJoin = random.chance(0.4);
  const sources = isJoin ? 2 : random.pick([1, 1, 2, 3, 5]);
  const retell = retellingOf(
    random,
    entries.map(({ record }) => record),
    sources,
  );
  const told = ({ record, thing }: Entry, source: number): Entry => ({ thing, record: retell(record, source) });
  if (isJoin) {
    const shares = [random.pick([0.1, 0.3, 0.6, 1]), random.pick([0.2, 0.6, 0.9, 1, 1])];
    const isApart = random.chance(0.08);
    // The left table may mention a thing many times, as citations do.
    const mentions = random.chance(0.3) ? logUniform(random, 0.2, 3) : 0;
    return shares.map((share, side) =>
      entries
        .filter((_, at) => (isApart ? at % 2 === side : random.chance(share)))
        .flatMap((entry) => Array(1 + (side === 0 && mentions ? copiesOf(random, mentions) : 0)).fill(entry))
        .map((entry) => told(entry, side)),
    );
  }
  const copies = logUniform(random, 0.03, 10);
  const things = entries.slice(0, Math.ceil(entries.length / Math.sqrt(1 + copies)));
  const isOncePerSource = random.chance(0.3) && sources > 1;
  return [
    things.flatMap((entry) => {
      const [first, count] = [
        random.below(sources),
        Math.min(isOncePerSource ? sources : 40, 1 + copiesOf(random, copies)),
      ];
      return Array.from({ length: count }, (_, at) => told(entry, (first + at) % sources));
    }),
  ];
}

/** From rows that are all different things: a few of them far more often than a row has neighbours. */
export function withLargeGroups(random: Random, records: Row[]): Task {
  const retell = retellingOf(random, records, 1);
  const mess = messOf(random, records);
  const again = random.chance(0.6) ? (record: Row) => retell(record, 0) : (record: Row) => mess(mess(record));
  const [large, copies] = [random.between(1, 5), logUniform(random, 0.05, 2)];
  return [
    shuffled(random, records).flatMap((record, thing) => {
      const more = thing < large ? Math.round(logUniform(random, 25, 250)) : copiesOf(random, copies);
      return [record, ...Array.from({ length: more }, () => again(record))].map((own) => ({ record: own, thing }));
    }),
  ];
}

/** From rows that are all different things: some of them again, all with one kind of slip in the first column, as a program makes. */
export function withOneSlip(random: Random, records: Row[]): Task {
  const slip = random.pick<(cell: string) => string>([
    (cell) => cell + random.pick('aens'),
    (cell) => cell + random.pick('aens'),
    (cell) => cell.slice(0, -1),
    (cell) => mistyped(random, cell),
  ]);
  const [[column], share] = [Object.keys(records[0]), logUniform(random, 0.02, 0.5)];
  return [
    records.flatMap((record, thing) => {
      const again = /\p{L}{4}$/u.test(record[column]) && random.chance(share);
      return [record, ...(again ? [{ ...record, [column]: slip(record[column]) }] : [])].map((own) => ({
        record: own,
        thing,
      }));
    }),
  ];
}

/** From rows that are all different things: some of them again, with a slip in a column or two. Numbers are not spared. */
export function withSlipsAnywhere(random: Random, records: Row[]): Task {
  const columns = Object.keys(records[0]);
  const [copies, another, wrong] = [logUniform(random, 0.02, 1), 0.4 * random.next() ** 2, 0.3 * random.next() ** 3];
  const slipped = (record: Row): Row => {
    const copy = { ...record };
    do {
      const column = random.pick(columns);
      const cell = copy[column];
      const kind = /\p{L}{3}/u.test(cell) ? undefined : /\d/;
      copy[column] = random.chance(wrong) ? random.pick(records)[column] : mistyped(random, cell, kind);
    } while (random.chance(another));
    return copy;
  };
  const all = records.flatMap((record, thing) =>
    [record, ...Array.from({ length: copiesOf(random, copies) }, () => slipped(record))].map((own) => ({
      record: own,
      thing,
    })),
  );
  return random.chance(0.2) ? asJoin(random, all) : [all];
}

/** From rows that are all different things: those rows, or with duplicates of either kind. */
export function withDuplicates(random: Random, entries: Entry[]): Task {
  const lot = random.next();
  return lot < 0.2 ? [entries] : lot < 0.62 || entries.length < 20 ? retyped(random, entries) : retold(random, entries);
}

export function madeUpTask(random: Random, kind: Kind, rows: number): Task {
  const columns = random.pick(kind.layouts).split(',');
  const isRetold = rows > 40 && random.chance(0.5);
  const isJoin = random.chance(0.4);
  const alike = random.chance(0.2) ? 0 : (rows < 12 ? 0.9 : 0.6) * random.next();
  const copies = isRetold
    ? 0
    : isJoin || rows < 12
      ? logUniform(random, isJoin ? 0.5 : 0.2, isJoin ? 2 : 1)
      : random.chance(0.2)
        ? 0
        : logUniform(random, 0.02, 2);
  const [changed, messy, blank] = [
    random.next(),
    0.3 + random.next(),
    random.chance(0.8) || columns.length < 3 ? 0 : 0.4 * random.next(),
  ];
  const lookAlike = habitOf(
    random,
    kind.lookAlikes.map((make) => [1, make]),
  );
  const change = habitOf(
    random,
    kind.changes.map((make) => [1, make]),
  );
  const recurring = columns.length === 1 && !isJoin && !isRetold && random.chance(0.2) ? logUniform(random, 2, 20) : 0;
  const things: Row[] = [kind.fresh()];
  const mess = messOf(
    random,
    Array.from({ length: 30 }, () => rowOf(kind.fresh(), columns)),
  );
  const seen = new Set<string>();
  const entries: Entry[] = [];
  for (let tries = 0; entries.length < rows * (1 + recurring / 2) && tries < 3 * rows; tries++) {
    const model = random.pick(things);
    const thing = random.chance(alike) ? { ...model, ...lookAlike()(model) } : tries === 0 ? model : kind.fresh();
    const record = rowOf(thing, columns);
    // Nothing could tell two things apart that are equal in these columns.
    const key = JSON.stringify(
      rowOf({ ...thing, legal: '', the: '', part: { II: '2', III: '3' }[thing.part] ?? thing.part }, columns),
    );
    if (seen.has(key)) continue;
    seen.add(key);
    const own = [record];
    for (let more = copies && copiesOf(random, copies); more > 0; more--) {
      let again = thing;
      for (let changes = 0; changes < 2 && random.chance(changed); changes++)
        again = { ...again, ...change()(thing, columns.length, isJoin) };
      own.push(random.chance(again === thing ? 1 : messy / 2) ? mess(rowOf(again, columns)) : rowOf(again, columns));
    }
    // In a list of values, the right spelling is the one that recurs.
    if (recurring > 0) own.push(...Array<Row>(copiesOf(random, recurring)).fill(record));
    for (const row of own) for (const column of columns.slice(1)) if (random.chance(blank)) row[column] = '';
    entries.push(...own.map((row) => ({ record: row, thing: things.length })));
    things.push(thing);
  }
  if (isRetold) return retold(random, entries);
  if (!isJoin) return [entries];
  const [left, right] = asJoin(random, entries);
  if (random.chance(columns.length === 1 ? 0.25 : 0.05)) return withStrayNumbers(random, [left, right]);
  return [random.chance(columns.length === 2 ? 0.4 : 0.15) ? withFewerColumns(random, left, 1) : left, right];
}

/** Draws smaller and otherwise altered tasks from a real one. */
export class Reshaper {
  private readonly things: Map<number, Entry[]>[];
  private index?: FuzzyIndex;

  constructor(
    private readonly task: Task,
    private readonly random: Random,
  ) {
    this.things = task.map(byThing);
  }

  /** Whole things, until there are so many rows. Look-alikes would be lost in a plain sample, so some bring their nearest. */
  private sample(rows: number): Task {
    const { task, things, random } = this;
    const last = task[task.length - 1];
    const nearest = rows > 400 ? 0 : random.pick([0, 1, 2, 4]);
    const chosen = new Set<number>();
    let count = 0;
    const choose = ({ thing }: Entry): void => {
      if (!chosen.has(thing)) for (const own of things) count += Math.min(own.get(thing)?.length ?? 0, rows / 3);
      chosen.add(thing);
    };
    const [column] = shuffled(random, Object.keys(task[0][0].record));
    let order = shuffled(random, task[0]);
    if (nearest === 0 && random.chance(0.5)) {
      const start = random.below(order.length);
      order.sort((a, b) => (a.record[column] < b.record[column] ? -1 : 1));
      order = [...order.slice(start), ...order.slice(0, start)];
    }
    for (const entry of order) {
      if (count >= rows) break;
      choose(entry);
      if (task.length > 1)
        for (let more = copiesOf(random, last.length / task[0].length / 3); more > 0 && count < rows; more--)
          choose(random.pick(last));
      if (nearest === 0 || !random.chance(0.6)) continue;
      this.index ??= FuzzyIndex.build(last.map(textOf));
      for (const { id } of this.index.nearest(textOf(entry), { metric: 'cosine', limit: 1 + nearest }))
        choose(last[id]);
    }
    return things.map((own) =>
      [...chosen].flatMap((thing) => shuffled(random, own.get(thing) ?? []).slice(0, Math.ceil(rows / 3))),
    );
  }

  private reshapeJoin([left, right]: Task): Task {
    const { random } = this;
    const partnered = random.pick([0, 0.2, 0.5, 0.5, 0.8, 0.8, 1, 1, 1, 1]);
    const lost = new Set([...byThing(left).keys()].filter(() => !random.chance(partnered)));
    const task = [left, right.filter(({ thing }) => !lost.has(thing))];
    const sameColumns = String(Object.keys(left[0]?.record ?? {})) === String(Object.keys(right[0]?.record ?? {}));
    if (sameColumns && random.chance(0.15)) return [task.flat()];
    return random.chance(0.1) ? withStrayNumbers(random, task) : random.chance(0.1) ? task.reverse() : task;
  }

  private reshapeTable(whole: Entry[]): Task {
    const { random } = this;
    const entries = random.chance(0.4) ? withFewerColumns(random, whole, 3) : whole;
    if (this.things[0].size === this.task[0].length) return withDuplicates(random, entries);
    const [share, most] = random.chance(0.5)
      ? [1, Infinity]
      : [random.pick([0, 0.03, 0.1, 0.3, 1]), random.pick([2, 2, 4])];
    const thinned = [...byThing(entries).values()].flatMap((own) => own.slice(0, random.chance(share) ? most : 1));
    return random.chance(0.3) ? asJoin(random, thinned) : [thinned];
  }

  draw(rows: number): Task {
    const task = rows < this.task.flat().length ? this.sample(rows) : this.task;
    return task.length > 1 ? this.reshapeJoin(task) : this.reshapeTable(task[0]);
  }
}
