/** Random draws that the makers of training tables share. */
import type { Random } from '../../corpora/random.js';

/** Between two numbers, with each order of magnitude as likely. */
export function logUniform(random: Random, low: number, high: number): number {
  return low * (high / low) ** random.next();
}

export function shuffled<T>(random: Random, items: readonly T[]): T[] {
  const all = [...items];
  for (let at = all.length - 1; at > 0; at--) {
    const other = random.below(at + 1);
    [all[at], all[other]] = [all[other], all[at]];
  }
  return all;
}

/** Picks among the choices by odds that are drawn once, so that each table has habits of its own. */
export function habitOf<T>(random: Random, choices: readonly [weight: number, choice: T][]): () => T {
  const odds = choices.map(([weight]) => weight * Math.log(1 - random.next()) ** 2);
  const total = odds.reduce((sum, own) => sum + own, 0);
  return () => {
    let rest = total * random.next();
    const at = odds.findIndex((own) => {
      rest -= own;
      return rest < 0;
    });
    return choices[Math.max(0, at)][1];
  };
}

export function digits(random: Random, length: number): string {
  return Array.from({ length }, (_, at) => random.between(at === 0 ? 1 : 0, 9)).join('');
}

/** Picks from so many values, the first ones most often. Each is made when it is first picked. */
export function pooled(random: Random, size: number, make: () => string): () => string {
  const values: string[] = [];
  const skew = random.pick([1, 2, 3]);
  return () => {
    const at = Math.floor(size * random.next() ** skew);
    values[at] ??= make();
    return values[at];
  };
}
