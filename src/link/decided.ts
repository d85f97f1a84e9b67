/** A judgement with a reviewer's decisions, or earlier groups, laid over it. */

import { upTo } from '../bulk/packed-rows.js';
import { type Bridge, type Constraints, groupUnder } from '../join/constrained-groups.js';
import type { Decisions } from '../join/decisions.js';
import type { EdgeStream } from '../join/edges.js';
import { BY_SCORE, keepBest, keepOneToOne } from '../join/keep.js';
import type { Keep } from '../join/options.js';
import type { Judged, JudgedTable } from './judge-one.js';

interface Pairing {
  edges: EdgeStream;
  reasons: Judged['reasons'];
}

/** A pair that only a decision made has no reasons. */
export function decidedPairs(judged: Judged, decisions: Decisions | undefined, keep?: Keep): Pairing {
  if (decisions === undefined) return { edges: judged.pairs(), reasons: judged.reasons };
  const { accepted } = decisions;
  const found = new Set<string>();
  for (const { lefts, rights, length } of judged.pairs()) {
    for (let edge = 0; edge < length; edge++)
      if (accepted.has(lefts.items[edge])) found.add(`${lefts.items[edge]} ${rights.items[edge]}`);
  }
  // One accepted pair stands for all that equal rows make, and a row may have to choose among those.
  let edges: EdgeStream = decisions.applyTo(judged.pairs(), keep);
  if (keep === 'best') edges = keepBest(edges, BY_SCORE);
  if (keep === 'one-to-one') edges = keepOneToOne(edges, decisions.left.count, () => upTo(decisions.right.count));
  return {
    edges,
    reasons: (left, right) => (accepted.has(left) && !found.has(`${left} ${right}`) ? [] : judged.reasons(left, right)),
  };
}

export async function decidedGroups(
  judged: JudgedTable,
  constraints: Constraints,
): Promise<JudgedTable & { bridges: Bridge[] }> {
  if (constraints.decisions === undefined && constraints.known === undefined) return { ...judged, bridges: [] };
  const grouping = await groupUnder(judged.pairs(), judged.representatives.length, constraints);
  const { representatives } = grouping;
  const weakest = new Float64Array(representatives.length).fill(1);
  grouping.bestScores.forEach((score, id) => {
    if (score >= 0) weakest[representatives[id]] = Math.min(weakest[representatives[id]], score);
  });
  return {
    ...judged,
    ...grouping,
    groupScore: (id) => weakest[representatives[id]],
    explain(id) {
      const best = judged.explain(id);
      return best && representatives[best.partner] === representatives[id] ? best : undefined;
    },
  };
}
