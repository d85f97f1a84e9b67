import type { JoinControl } from '../core/options.js';
import { TaskRunner } from '../core/task-runner.js';
import { IndexedSide } from '../exact/find-edges.js';
import { ResultWriter } from './results.js';
import type { JobData, Manifest, RunFolder } from './run-folder.js';
import { readShard } from './shards.js';

/** As a left id: not an edge, but a right row, with the first id of its class in place of a distance. */
export const CLASS_MEMBER = -1;

/** Joins pairs of shards. It keeps the last index, because consecutive jobs often have the same right shard. */
export class JobRunner {
  private last: { path: string; indexed: IndexedSide; ids: Int32Array } | undefined;

  /** Doing a job twice writes the same file twice. */
  async run(
    folder: RunFolder,
    { rules, mode, self, shardRows }: Manifest,
    job: JobData,
    control: JoinControl,
  ): Promise<void> {
    const path = folder.shardPath(job.right);
    if (this.last?.path !== path) {
      this.forget();
      const { side, ids } = readShard(path, shardRows[job.right]);
      this.last = { path, indexed: new IndexedSide(side, rules), ids };
    }
    const { indexed, ids: rightIds } = this.last;
    const left = job.left === job.right ? undefined : readShard(folder.shardPath(job.left), shardRows[job.left]);
    const leftIds = left?.ids ?? rightIds;
    const result = new ResultWriter(folder.resultPath(job));
    const runner = new TaskRunner(control);
    try {
      for await (const { lefts, rights, distances, scores } of indexed.edges(left?.side, mode, control, runner)) {
        scores.forEach((score, edge) => {
          const [a, b] = [leftIds[lefts.items[edge]], rightIds[rights.items[edge]]];
          result.add(self ? Math.min(a, b) : a, self ? Math.max(a, b) : b, distances.items[edge], score);
        });
      }
      if (job.listsClasses) {
        indexed.classes.firstIds().forEach((first, row) => {
          if (first !== row) result.add(CLASS_MEMBER, rightIds[row], rightIds[first], 1);
        });
      }
      result.commit();
    } finally {
      result.discard();
      await runner.close();
    }
  }

  forget(): void {
    this.last = undefined;
  }
}
