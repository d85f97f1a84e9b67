import { expect, test } from 'vitest';
import { NeighbourLists } from '../../../dist/src/join/matcher/neighbour-lists.js';
import { NONE, numberKept, Postings } from '../../../dist/src/join/matcher/postings.js';
import { forRandom, range } from '../../support/random.js';

test('postings hold what a map of arrays does, through growth and packing', () =>
  forRandom(40, (random) => {
    // Many share their low half, and so a slot.
    const fingerprints = range(0, random.between(1, 60)).map((at) => at * 2 ** 32 + random.pick([0, 7, 2 ** 32 - 1]));
    const [postings, plain] = [new Postings(), new Map()];
    for (let entry = 0; entry < 300; entry++) {
      const fingerprint = random.pick(fingerprints);
      postings.append(postings.add(fingerprint), entry, random.below(3));
      plain.set(fingerprint, [...(plain.get(fingerprint) ?? []), entry]);
    }
    const numbers = numberKept(300, () => random.chance(0.5));
    const packed = new Postings(...postings.packed(numbers));
    packed.append(packed.add(fingerprints[0]), 999);
    const listsOf = (own) => Array.from(own.findAll(Float64Array.from(fingerprints)), (at) => [...own.listAt(at)]);
    const lists = fingerprints.map((fingerprint) => plain.get(fingerprint) ?? []);
    expect(listsOf(postings)).toEqual(lists);
    expect(listsOf(packed)).toEqual(
      lists.map((list, at) => [
        ...list.map((entry) => numbers[entry]).filter((own) => own !== NONE),
        ...(at === 0 ? [999] : []),
      ]),
    );
  }));

test('a row keeps its twenty nearest live rows, each once', () =>
  forRandom(40, (random) => {
    const dead = new Set();
    const lists = new NeighbourLists((row) => !dead.has(row));
    lists.addRows(60);
    let plain = [];
    for (let step = 0; step < 120; step++) {
      const [row, cosine] = [random.between(1, 59), 60 * random.below(160) + (step % 60)];
      if (random.chance(0.05)) dead.add(row);
      if (dead.has(row) || plain.some(([, own]) => own === cosine)) continue;
      lists.link(0, row, cosine / 9999, 1);
      plain = [...plain.filter(([own]) => own !== row && !dead.has(own)), [row, cosine]]
        .sort((a, b) => b[1] - a[1])
        .slice(0, 20);
    }
    const found = [];
    lists.forEach(0, (row, _, cosine) => void found.push([row, cosine]));
    expect(found).toEqual(plain.filter(([row]) => !dead.has(row)));
  }));
