/**
 * Blocks to passages. A block whose places all lie in one passage is done. Any other is extended, and joins an earlier passage
 * if it has nearly that one's extent, or overlaps it in every place; or else it is a new one.
 *
 * So two equal windows always end up in one passage,
 * copies that differ a little are one, and a paragraph of a copied book that a third text has too is a passage of its own.
 */
import { lowerBound } from '../support/int-list.js';
import type { Block } from './blocks.js';
import { Extender, type Stretch } from './extend.js';

/** Two extents are nearly the same if their ends differ by at most this share of the shorter, and at most so many words. */
const LOOSE_SHARE = 0.25;
const LOOSE_WORDS = 50;
/** Places are listed under each bucket of 2 to this power words that they touch. */
const BUCKET_BITS = 7;

interface Place extends Stretch {
  passage: Place[];
  /** For the places that the passage began with, their extent then. Only those draw others in, or a chain of copies could drift. */
  origin?: { from: number; to: number };
}

/** Needs them in order. It changes those that it keeps. */
function joinOverlaps<T extends Stretch>(stretches: readonly T[]): T[] {
  const kept: T[] = [];
  for (const next of stretches) {
    const last = kept.at(-1);
    if (last !== undefined && next.from < last.to) last.to = Math.max(last.to, next.to);
    else kept.push(next);
  }
  return kept;
}

function isNearly({ from, to }: Stretch, { origin }: Place): boolean {
  if (origin === undefined) return false;
  const slack = Math.min(LOOSE_WORDS, LOOSE_SHARE * Math.min(to - from, origin.to - origin.from));
  return Math.abs(from - origin.from) <= slack && Math.abs(to - origin.to) <= slack;
}

class Passages {
  readonly all: Place[][] = [];
  private readonly buckets = new Map<number, Place[]>();

  covers({ starts, length }: Block): boolean {
    const holds = (place: Place, start: number): boolean => place.from <= start && start + length <= place.to;
    return this.near(starts[0]).some(
      (first) =>
        holds(first, starts[0]) &&
        starts.every((start) =>
          this.near(start).some((place) => place.passage === first.passage && holds(place, start)),
        ),
    );
  }

  add(stretches: Stretch[]): void {
    let joined: Place[] | undefined;
    for (const one of stretches)
      joined ??= this.near((one.from + one.to) >>> 1).find((place) => isNearly(one, place))?.passage;
    joined ??= this.withSameTexts(stretches);
    const passage = joined ?? this.all[this.all.push([]) - 1];
    for (const one of stretches) {
      const middle = (one.from + one.to) >>> 1;
      const old =
        joined &&
        this.near(middle).find((place) => place.passage === joined && place.from <= middle && middle < place.to);
      if (old !== undefined) {
        this.list(old, one.from >> BUCKET_BITS, (old.from >> BUCKET_BITS) - 1);
        this.list(old, (old.to >> BUCKET_BITS) + 1, one.to >> BUCKET_BITS);
        [old.from, old.to] = [Math.min(old.from, one.from), Math.max(old.to, one.to)];
      } else {
        const place = { ...one, passage, origin: joined ? undefined : one };
        passage.push(place);
        this.list(place, one.from >> BUCKET_BITS, one.to >> BUCKET_BITS);
      }
    }
  }

  /** A passage with as many places, each of which overlaps one of these. Extending from two blocks can stop at different edits. */
  private withSameTexts(stretches: readonly Stretch[]): Place[] | undefined {
    const overlaps = (a: Stretch, b: Stretch): boolean => a.from < b.to && b.from < a.to;
    const [{ from, to }] = stretches;
    return [from, to - 1]
      .flatMap((word) => this.near(word))
      .map(({ passage }) => passage)
      .find(
        (passage) =>
          passage.length === stretches.length && passage.every((place, at) => overlaps(place, stretches[at])),
      );
  }

  private near(word: number): readonly Place[] {
    return this.buckets.get(word >> BUCKET_BITS) ?? [];
  }

  private list(place: Place, first: number, last: number): void {
    for (let bucket = first; bucket <= last; bucket++)
      if (this.buckets.get(bucket)?.push(place) === undefined) this.buckets.set(bucket, [place]);
  }
}

/** Each passage's places, in order. `ends` are where each text's words end. */
export function gatherPassages(
  blocks: readonly Block[],
  words: Int32Array,
  ends: Int32Array,
  minWords: number,
): Stretch[][] {
  const [passages, extender] = [new Passages(), new Extender(words, minWords)];
  for (const block of blocks) {
    if (passages.covers(block)) continue;
    const stretches = joinOverlaps(
      block.starts.map((from) => {
        const text = lowerBound(ends, from);
        return {
          text,
          textFrom: text === 0 ? 0 : ends[text - 1] + 1,
          textTo: ends[text],
          from,
          to: from + block.length,
        };
      }),
    );
    extender.extend(stretches);
    passages.add(stretches);
  }
  return passages.all.map((places) => joinOverlaps(places.sort((a, b) => a.from - b.from)));
}
