import { misspell } from '../../corpora/names.js';
import { Random } from '../../corpora/random.js';

/** Rounds of every keystroke from the second on, shuffled. Every other text has a typo. */
export function keystrokes(texts: readonly string[]): string[][] {
  const random = new Random(5);
  const typed = (i: number): string[] => {
    const text = misspell(random.pick(texts), i % 2, random);
    return Array.from({ length: text.length - 1 }, (_, at) => text.slice(0, at + 2));
  };
  return Array.from({ length: 6 }, () =>
    Array.from({ length: 40 }, (_, i) => typed(i))
      .flat()
      .map((query) => ({ query, place: random.below(2 ** 30) }))
      .sort((a, b) => a.place - b.place)
      .map(({ query }) => query),
  );
}
