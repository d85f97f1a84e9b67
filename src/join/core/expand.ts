/** Turns the edges between classes into those that a mode asks for. Only what classes of several rows still need is held. */
import { lowerBound } from '../../support/int-list.js';
import { EDGES_PER_BATCH, type EdgeMode, type EdgeStream, Edges, NO_DISTANCE, SAME_ROW } from './edges.js';
import type { Signal } from './options.js';
import { NO_CLASS, type RowClasses } from './row-classes.js';
import { pause } from './task-runner.js';

type Partner = [id: number, score: number, distance: number];

export interface ClassEdges {
  /** Between the first ids of classes, by ascending left id. Within one table, each pair comes once, from its lower id. */
  edges: EdgeStream;
  /** Absent within one table. */
  left?: RowClasses;
  right: RowClasses;
  /** Within one table, the score of two rows of this id's class. Default 1. */
  ownScore?(id: number): number;
}

class Expansion {
  edges = new Edges();
  private readonly found: ClassEdges;
  private readonly left: RowClasses;
  private readonly pairs: boolean;
  /** By the first id of a class, its edges so far. */
  private readonly held = new Map<number, Partner[]>();

  constructor(found: ClassEdges, mode: EdgeMode) {
    this.found = found;
    this.left = found.left ?? found.right;
    this.pairs = mode !== 'classes';
  }

  hold(first: number, partner: Partner): void {
    const { held } = this;
    const partners = held.get(first);
    if (partners === undefined) held.set(first, [partner]);
    else partners.push(partner);
  }

  take(left: number, right: number, score: number, distance: number): void {
    this.hold(left, [right, score, distance]);
    if (this.pairs && this.found.left === undefined && this.left.lastOf(left) > right)
      this.hold(right, [left, score, distance]);
  }

  /** Needs all the edges of the id's class to have been taken. */
  add(id: number): void {
    const { left, held, found } = this;
    if (left.classes[id] === NO_CLASS) return;
    const [first, last] = [left.firstOf(id), left.lastOf(id)];
    const self = found.left === undefined;
    const classes = held.get(first) ?? [];
    if (id === last) held.delete(first);
    if ((self && !this.pairs && id !== first) || (classes.length === 0 && (!self || id === last))) return;
    const partners = this.pairs ? classes.flatMap((other) => this.idsOf(other, id)) : [...classes];
    if (self)
      for (const partner of this.idsOf([id, found.ownScore?.(id) ?? 1, NO_DISTANCE], id)) partners.push(partner);
    for (const [other, score, distance] of partners.sort((a, b) => a[0] - b[0])) {
      const same = self && !this.pairs && left.classes[other] === left.classes[id];
      this.edges.add(id, other, same ? SAME_ROW : distance, score);
    }
  }

  private idsOf([first, score, distance]: Partner, left: number): Partner[] {
    const ids = this.found.right.equalTo(first);
    return Array.from(this.found.left ? ids : ids.subarray(lowerBound(ids, left + 1)), (id) => [id, score, distance]);
  }
}

export async function* expandClasses(found: ClassEdges, mode: EdgeMode, signal?: Signal): AsyncGenerator<Edges> {
  const expansion = new Expansion(found, mode);
  let next = 0;
  /** Stops early with a full batch. */
  const addUpTo = (end: number): boolean => {
    while (next < end && expansion.edges.length < EDGES_PER_BATCH) expansion.add(next++);
    return next >= end;
  };
  const batch = async (): Promise<Edges> => {
    const { edges } = expansion;
    expansion.edges = new Edges(EDGES_PER_BATCH);
    await pause(signal);
    return edges;
  };
  for await (const { lefts, rights, scores, distances } of found.edges) {
    for (let edge = 0; edge < scores.length; edge++) {
      while (!addUpTo(lefts.items[edge])) yield await batch();
      expansion.take(lefts.items[edge], rights.items[edge], scores[edge], distances.items[edge]);
    }
  }
  while (!addUpTo((found.left ?? found.right).classes.length)) yield await batch();
  yield expansion.edges;
}
