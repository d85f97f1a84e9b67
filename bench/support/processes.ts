import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PROJECT_ROOT } from '../../corpora/folder.js';

export const EXECUTABLE = join(PROJECT_ROOT, 'dist/bin/gramsieve.js');

export function isInstalled(command: string): boolean {
  return spawnSync(command, ['--version']).error === undefined;
}

let scratchRoot: string | undefined;

/** A new folder, which is removed when the process ends. */
export function scratchFolder(): string {
  if (scratchRoot === undefined) {
    const root = mkdtempSync(join(tmpdir(), 'gramsieve-'));
    // PostgreSQL runs as another user, who has to get through.
    chmodSync(root, 0o711);
    process.once('exit', () => rmSync(root, { recursive: true, force: true }));
    scratchRoot = root;
  }
  return mkdtempSync(join(scratchRoot, 'part-'));
}

export async function freePort(): Promise<number> {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Calls a function that a module exports in a fresh process, where peak memory is its own, and returns its result. */
export function inFreshProcess<T>(moduleUrl: string, name: string, ...args: unknown[]): T {
  const script = `console.log(JSON.stringify(await (await import(${JSON.stringify(moduleUrl)})).${name}(...${JSON.stringify(args)})))`;
  const flags = ['--expose-gc', '--input-type=module'];
  return JSON.parse(
    execFileSync(process.execPath, [...flags, '-e', script], {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      stdio: ['ignore', 'pipe', 'inherit'],
    }),
  );
}
