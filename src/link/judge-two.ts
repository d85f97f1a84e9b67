/** The judgement of two tables, as the edges of any other join. */
import { inEdgeBatches } from '../join/edges.js';
import type { JoinControl, Keep } from '../join/options.js';
import { idsByRow, NO_ROW } from './corpus.js';
import type { Judged } from './judge-one.js';
import { CLOSE_CALL } from './model.js';
import { findPartners } from './partners.js';
import { Accepted, NO_EDGE } from './reasons.js';
import { chanceOf } from './regression.js';
import { study } from './study.js';
import type { Table } from './table.js';

export async function judgeTwo(
  left: Table,
  right: Table,
  keep: Keep,
  minScore: number,
  control: JoinControl,
): Promise<Judged> {
  const studied = await study([left, right], control);
  const { corpus, evidence, report } = studied;
  const { model, choices, hope, doubt } = await findPartners(corpus, evidence, keep, control.signal, report);
  const { lefts, rights } = evidence.graph;
  const [leftRows, rightRows] = corpus.sides.map(({ rowOf }) => rowOf);
  const [leftIds, rightIds] = corpus.sides.map(idsByRow);

  const chosen = new Uint8Array(evidence.graph.count);
  const scoreOf = (edge: number): number => chanceOf(model.logOdds[edge] + (chosen[edge] === 1 ? hope : doubt));
  /** Per left id. Equal rows are used up from their lowest id. */
  const [edges, partners] = [new Int32Array(left.count).fill(NO_EDGE), new Int32Array(left.count)];
  const used = new Int32Array(corpus.count);
  const close = { taken: 0, left: 0 };
  choices.edges.forEach((edge, at) => {
    chosen[edge] = 1;
    const score = scoreOf(edge);
    if (Math.abs(score - minScore) < CLOSE_CALL) close[score >= minScore ? 'taken' : 'left'] += choices.counts[at];
    for (let count = 0; count < choices.counts[at] && score >= minScore; count++) {
      const id = leftIds(lefts[edge])[used[lefts[edge]]++];
      edges[id] = edge;
      partners[id] = rightIds(rights[edge])[keep === 'one-to-one' ? used[rights[edge]]++ : 0];
    }
  });
  const accepted = new Accepted(
    studied,
    model,
    evidence.edgesWhere((edge) => (keep === 'all' || chosen[edge] === 1) && scoreOf(edge) >= minScore),
  );
  const partnersOf = (id: number): [number, number][] => {
    if (keep !== 'all') return edges[id] === NO_EDGE ? [] : [[partners[id], scoreOf(edges[id])]];
    return [...(leftRows[id] === NO_ROW ? [] : accepted.edgesOf(leftRows[id]))].flatMap((edge) =>
      Array.from(rightIds(rights[edge]), (partner): [number, number] => [partner, scoreOf(edge)]),
    );
  };
  report(1);
  return {
    summary: accepted.summary(close),
    pairs: () => inEdgeBatches(left.count, partnersOf),
    reasons: (a, b) => accepted.reasons(leftRows[a], rightRows[b]),
  };
}
