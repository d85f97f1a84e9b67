/**
 * The kernels that search an index where it lies. `search` is the address of a thread's scratch space, which
 * `lookup-layout.ts` maps. Where WebAssembly is missing, the bitmap plans answer in their place.
 *
 * A lookup's `bounds` has two bits for each length, from two shorter than the query to two longer: the edits that a row of
 * that length is allowed.
 */
export { LOOKUP_KERNELS } from './binaries.js';

export interface LookupKernels {
  /** These two tell the others where a segment's sections are. `weights` is 0 if it has none. */
  setRows(
    search: number,
    codes: number,
    lengths: number,
    firstRows: number,
    groupCount: number,
    ownPoints: number,
    ownCount: number,
    classes: number,
    thirdStarts: number,
    thirdWords: number,
    planes: number,
    planeWords: number,
  ): void;
  setEntries(
    search: number,
    firstEntries: number,
    entries: number,
    entriesPerRow: number,
    originals: number,
    originalsSize: number,
    weights: number,
  ): void;

  /**
   * Answers the query at TYPED, and returns the number of MATCHES, or NEEDS_CODES. It returns GIVES_WAY if it would take
   * longer than screening `budget` entries, if there are too many matches, or if it cannot break their ties.
   */
  lookUp(
    search: number,
    typedLength: number,
    length: number,
    bounds: number,
    flags: number,
    limit: number,
    budget: number,
  ): number;

  /** Finds the LISTS for the codes at QUERY. Returns their entries, and leaves their number at RESULT. */
  findLists(search: number, length: number, bounds: number, swaps: boolean): number;

  /** How many of every `step`th entry of those lists pass the test of their signatures. */
  samplePassing(search: number, step: number): number;

  /** Lists at CANDIDATES, eight bytes apart, the rows of a list's entries [from, to) that pass. `verifies` compares their codes too. */
  screenList(search: number, list: number, from: number, to: number, verifies: boolean): number;

  /**
   * Keeps those of the `count` rows at CANDIDATES whose codes may be within `edits` of the QUERY's, and returns how many.
   * Row r has its codes at `origin` + r · `length`. Needs lengths at most `edits` apart.
   */
  keepClose(
    search: number,
    count: number,
    origin: number,
    queryLength: number,
    length: number,
    edits: number,
    swaps: boolean,
  ): number;

  /** Counts the planes whose first words are listed at INPUTS, for the blocks [from, to) of 128 rows. */
  countLetters(search: number, planeCount: number, from: number, to: number): void;

  /**
   * Lists at CANDIDATES some first rows of [from, to) that have `count`, or with `orMore` at least that. Returns how many,
   * and leaves the row to go on from at RESULT.
   */
  listCounted(search: number, planeCount: number, from: number, to: number, count: number, orMore: boolean): number;

  /**
   * Finds a query's grams in the table of some lists of prefixes, for the two kernels below, and returns how many are
   * distinct. They are `q` code points each, and start `step` apart from TYPED on. It needs GRAM_HASHES and GRAM_WEIGHTS.
   */
  findGrams(
    search: number,
    slots: number,
    mask: number,
    records: number,
    q: number,
    step: number,
    gramCount: number,
  ): number;

  /**
   * Lists the rows that may share enough weight with those grams. A row of size class c needs the greater of `least` and
   * `fixed` + `perClass` · c + `perRoot` · √c. Returns how many, with repeats; MOST_CANDIDATES means that there may be more.
   */
  screenPrefixes(
    search: number,
    entries: number,
    gramCount: number,
    least: number,
    fixed: number,
    perClass: number,
    perRoot: number,
  ): number;

  /**
   * Lists at SORTING those of the `count` rows that do share enough, in order, as four words: the weight and the row first.
   * Returns how many; MOST_MATCHES means that there may be more.
   */
  countShared(
    search: number,
    starts: number,
    ranks: number,
    rankBytes: number,
    gramCount: number,
    count: number,
  ): number;
}
