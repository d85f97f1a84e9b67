import { execFileSync } from 'node:child_process';
import { chownSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, scratchFolder } from './processes.js';

const DEBIAN_HOME = '/usr/lib/postgresql';

export function findPostgres(): string | undefined {
  const versions = existsSync(DEBIAN_HOME) ? readdirSync(DEBIAN_HOME) : [];
  return versions
    .map((version) => join(DEBIAN_HOME, version, 'bin'))
    .findLast((bin) => existsSync(join(bin, 'initdb')));
}

/** Runs `work` against a new server on loopback, which is then thrown away. `sql` returns the rows, tab-separated. */
export async function withPostgres<T>(bin: string, work: (sql: (script: string) => string) => Promise<T>): Promise<T> {
  const [folder, port] = [scratchFolder(), String(await freePort())];
  // The server refuses to run as root.
  const uid = process.getuid?.() === 0 ? Number(execFileSync('id', ['-u', 'postgres'])) : undefined;
  if (uid !== undefined) chownSync(folder, uid, -1);
  const control = (tool: string, ...args: string[]): unknown =>
    execFileSync(join(bin, tool), ['-D', folder, ...args], { uid, cwd: folder, stdio: 'ignore' });
  control('initdb', '-U', 'bench', '-A', 'trust', '-E', 'UTF8', '--locale', 'C.UTF-8');
  control(
    'pg_ctl',
    '-w',
    '-o',
    `-h 127.0.0.1 -p ${port} -k ${folder} -c shared_buffers=1GB -c work_mem=256MB -c jit=off`,
    'start',
  );
  try {
    const args = [
      '-h',
      '127.0.0.1',
      '-p',
      port,
      '-U',
      'bench',
      '-XqAt',
      '-F',
      '\t',
      '-v',
      'ON_ERROR_STOP=1',
      'postgres',
    ];
    return await work((script) =>
      execFileSync(join(bin, 'psql'), args, { input: script, encoding: 'utf8', maxBuffer: 2 ** 28 }),
    );
  } finally {
    control('pg_ctl', '-m', 'immediate', 'stop');
  }
}
