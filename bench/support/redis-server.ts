import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { freePort } from './processes.js';

/** A real redis-server on loopback, which keeps nothing on disk. */
export class RedisServer {
  readonly port: number;
  readonly url: string;
  private readonly password: string;
  private process: ChildProcess | undefined;

  private constructor(port: number, password: string) {
    this.port = port;
    this.password = password;
    this.url = `redis://:${password}@127.0.0.1:${port}`;
  }

  static async start(password = 'local-only'): Promise<RedisServer> {
    const server = new RedisServer(await freePort(), password);
    process.once('exit', () => server.process?.kill('SIGKILL'));
    await server.resume();
    return server;
  }

  /** Starts it again, empty, on the same port. */
  async resume(more: Record<string, string> = {}): Promise<void> {
    const settings = {
      bind: '127.0.0.1',
      port: this.port,
      requirepass: this.password,
      save: '',
      dir: tmpdir(),
      ...more,
    };
    const child = spawn(
      'redis-server',
      Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]),
    );
    this.process = child;
    await new Promise((resolve, reject) => {
      child.stdout.on('data', (text) => String(text).includes('Ready to accept') && resolve(undefined));
      child.once('error', reject).once('exit', () => reject(new Error('redis-server did not start')));
    });
  }

  async stop(): Promise<void> {
    const child = this.process;
    this.process = undefined;
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }
}
