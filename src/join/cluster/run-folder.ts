/**
 * One run's files, in the work folder that the machines share:
 *
 *   run-<hash of the input and options>/manifest.json     written last: the shards are whole once it is there
 *                                       shard-<n>
 *                                       result-<left shard>-<right shard>
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../../io/formats/file-errors.js';
import { writeAtomically } from '../../io/store/atomic-file.js';
import { checkInteger } from '../../support/checks.js';
import type { EdgeMode } from '../core/edges.js';
import type { JoinRules } from '../core/options.js';
import { clusterError } from './redis.js';

export interface Manifest {
  version: string;
  queue: string;
  rules: JoinRules;
  mode: EdgeMode;
  /** Whether the join is within one table. */
  self: boolean;
  /** The number of rows in each shard. */
  shardRows: number[];
  /** How long a worker may stay silent before its job goes to another. Indexing a shard keeps it from answering. */
  lockMs: number;
}

/** All that Redis carries of a job. `listsClasses` marks one job for each right shard. */
export interface JobData {
  left: number;
  right: number;
  listsClasses: boolean;
}

const RUN_NAME = /^run-[0-9a-f]{32}$/;
const MANIFEST = 'manifest.json';

/** Makes the work folder if need be, and returns its real path. */
export function openWorkDir(path: string): string {
  try {
    mkdirSync(path, { recursive: true });
    return realpathSync(path);
  } catch (error) {
    throw fileError('write', path, error);
  }
}

export function listRuns(workDir: string): RunFolder[] {
  const entries = readdirSync(workDir, { withFileTypes: true });
  return entries
    .filter((entry) => entry.isDirectory() && RUN_NAME.test(entry.name))
    .map(({ name }) => new RunFolder(workDir, name));
}

export function resultName({ left, right }: JobData): string {
  return `result-${checkInteger('A shard number', left, 0)}-${checkInteger('A shard number', right, 0)}`;
}

export class RunFolder {
  readonly path: string;

  /** `workDir` must be a real path. */
  constructor(workDir: string, name: string) {
    this.path = join(workDir, name);
  }

  shardPath(shard: number): string {
    return this.inside(`shard-${checkInteger('A shard number', shard, 0)}`);
  }

  resultPath(job: JobData): string {
    return this.inside(resultName(job));
  }

  fileNames(): Set<string> {
    try {
      return new Set(readdirSync(this.path));
    } catch (error) {
      throw fileError('read', this.path, error);
    }
  }

  /** Absent while the shards are being written, and once the run is over. */
  readManifest(): Manifest | undefined {
    try {
      return JSON.parse(readFileSync(this.inside(MANIFEST), 'utf8'));
    } catch {
      return undefined;
    }
  }

  /** Starts afresh, dropping whatever an interrupted start left. */
  create(): void {
    this.remove();
    openWorkDir(this.path);
  }

  writeManifest(manifest: Manifest): void {
    writeAtomically(this.inside(MANIFEST), [JSON.stringify(manifest)]);
  }

  remove(): void {
    rmSync(join(this.path, MANIFEST), { force: true });
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
  }

  /** Names are made here from numbers, so only a link could lead out of the folder. */
  private inside(name: string): string {
    const path = join(this.path, name);
    const existing = existsSync(path) ? path : this.path;
    if (existsSync(existing) && realpathSync(existing) !== existing) {
      throw clusterError(`${path} is a link.`, 'Remove it: gramsieve follows no links in its work folder.', { path });
    }
    return path;
  }
}
