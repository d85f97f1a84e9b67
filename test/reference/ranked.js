/** `match: 'ranked'` as docs/matching.md defines it, by scoring every row. A row is a list of `{ text, tier }`, already normalized. */
import { editDistance } from './metrics.js';

const ALONE = String.raw`(?=\p{L})[\p{sc=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Thai}]`;
const TERM = new RegExp(String.raw`${ALONE}\p{M}*|\p{N}[\p{N}\p{M}]*|\p{M}+|(?:(?!${ALONE})[\p{L}\p{M}])+`, 'gu');
const termsOf = (text) =>
  [...text.matchAll(TERM)].map((found) => ({ text: found[0], letters: [...found[0]], at: found.index }));
const sum = (values) => values.reduce((a, b) => a + b, 0);
const allowed = ({ length }, maxEdits) =>
  Math.min(length - 1, maxEdits ?? [2, 5, 11].filter((most) => length > most).length);
const typos = (edits, own) => (edits === 0 ? 1 : (/^\p{N}/u.test(own[0]) ? 0.2 : 0.8) * (1 - edits / own.length) ** 2);

function qualitiesOf(own, other, isLast, maxEdits) {
  const isLong = own.letters.length >= 3 || (own.letters.length === 2 && own.text.codePointAt(0) >= 0xac00);
  const distances = other.letters.map((_, at) => editDistance(own.letters, other.letters.slice(0, at + 1), true));
  const edits = Math.min(...distances);
  const found = [];
  if (edits <= allowed(own.letters, maxEdits)) {
    const isSwapped = edits > 0 && String([...own.letters].sort()) === String([...other.letters].sort());
    if (distances.at(-1) === edits) found.push(typos(edits - (isSwapped ? 0.3 : 0), own.letters));
    else found.push(typos(edits, own.letters) * (isLast ? (isLong ? 0.82 : 0.95) : isLong ? 0.6 : 0.2));
  }
  if (isLong && other.text.indexOf(own.text, 1) > 0) found.push(0.55);
  if (other.letters.length > 3 && own.text !== other.text && own.text.startsWith(other.text))
    found.push((0.55 * other.letters.length) / own.letters.length);
  return found;
}

function runOf(asked, from, row, place, maxEdits) {
  const typed = asked.slice(from).map(({ text }) => text);
  const all = typed.join('');
  if (typed[0] === row[place].text) return [];
  for (let end = place, spelt = ''; end < row.length; end++) {
    const [rest, { text, letters }] = [all.slice(spelt.length), row[end]];
    const run = (count, quality) => [{ from, to: from + count, place, end: end + 1, quality }];
    if (!rest.startsWith(text)) {
      if (text.startsWith(rest)) return typed.length > 1 || end > place ? run(typed.length, 0.8) : [];
      const left = [...typed[0].slice(spelt.length)];
      if ([...spelt].length < 3 || left[0] !== letters[0]) return [];
      const edits = editDistance(left, letters, true);
      const most = Math.min(allowed(left, maxEdits), allowed(asked[from].letters, maxEdits));
      return edits <= most ? run(1, 0.95 * typos(edits, asked[from].letters)) : [];
    }
    spelt += text;
    const count = typed.findIndex((_, at) => typed.slice(0, at + 1).join('') === spelt) + 1;
    if (count > 0) return run(count, 0.95);
  }
  return [];
}

function choosePairs(asked, row, qualities, maxEdits) {
  const pairs = asked.flatMap((_, from) =>
    row.flatMap((term, place) => [
      ...qualities(from, term).map((quality) => ({ from, to: from + 1, place, end: place + 1, quality })),
      ...runOf(asked, from, row, place, maxEdits),
    ]),
  );
  const longest = (pair, side, follows) => {
    pair[side] ??=
      1 + Math.max(0, ...pairs.filter((other) => follows(pair, other)).map((other) => longest(other, side, follows)));
    return pair[side];
  };
  const follows = (a, b) => a.to === b.from && a.end === b.place;
  const chain = (pair) => longest(pair, 'after', follows) + longest(pair, 'before', (a, b) => follows(b, a));
  pairs.sort(
    (a, b) =>
      b.quality - a.quality ||
      row[a.place].tier - row[b.place].tier ||
      chain(b) - chain(a) ||
      a.from - b.from ||
      a.place - b.place ||
      a.to - b.to,
  );
  const chosen = [];
  for (const a of pairs)
    if (chosen.every((b) => (a.to <= b.from || b.to <= a.from) && (a.end <= b.place || b.end <= a.place)))
      chosen.push(a);
  return chosen;
}

/** The score of each row. */
export function rankedScores(rows, query, { maxEdits, tierCount = 1, isWeighted = false } = {}) {
  const asked = termsOf(query);
  const terms = rows.map((texts) =>
    texts.flatMap(({ text, tier }, part) => termsOf(text).map((term) => ({ ...term, tier, part }))),
  );
  const rarity = (uses) => Math.log(1 + (rows.length + 100) / Math.max(1, uses));
  const known = new Map();
  const qualities = (from, term) => {
    const key = `${from} ${term.text}`;
    if (!known.has(key)) known.set(key, qualitiesOf(asked[from], term, from === asked.length - 1, maxEdits));
    return known.get(key);
  };
  const everyTerm = terms.flat();
  const weights = asked.map(({ letters }, from) => {
    const all = everyTerm.flatMap((term) => qualities(from, term));
    const best = Math.max(...all);
    return letters.length ** 0.25 * rarity(all.filter((quality) => quality === best).length);
  });
  const bonds = asked.map(({ at }, i) =>
    i === 0 ? 0 : Math.min(weights[i], weights[i - 1]) * (asked[i - 1].at + asked[i - 1].text.length === at ? 1 : 0.3),
  );
  return terms.map((row) => {
    const chosen = choosePairs(asked, row, qualities, maxEdits);
    if (chosen.length === 0) return 0;
    const pairOf = (i) => chosen.find(({ from, to }) => from <= i && i < to);
    const gains = asked.map((_, i) => {
      const [pair, before] = [pairOf(i), pairOf(i - 1)];
      const isBonded = pair && before && (pair === before || before.end === pair.place);
      return (pair?.quality ?? 0) * weights[i] + (isBonded ? Math.min(pair.quality, before.quality) * bonds[i] : 0);
    });
    const tier = sum(gains.map((gain, i) => gain * (row[pairOf(i)?.place]?.tier ?? 0))) / sum(gains);
    const paired = row.map((_, at) => chosen.find(({ place, end }) => place <= at && at < end)?.quality ?? 0);
    const costs = row.map(({ text, part }) => {
      if (!row.some((other, at) => other.part === part && paired[at] > 0)) return 0;
      return isWeighted ? 1 : rarity(everyTerm.filter((other) => other.text === text).length);
    });
    const leftOver = sum(costs.map((cost, at) => cost * (1 - paired[at]))) / sum(costs);
    return (sum(gains) / sum([...weights, ...bonds])) * (1 - (0.4 * (tier + leftOver)) / tierCount);
  });
}
