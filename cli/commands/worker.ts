import { once } from 'node:events';
import { startWorker } from '../../src/join/cluster/worker.js';
import { type Arguments, type Command, FOUND, usageError } from '../command.js';
import { THREAD_FLAGS } from '../flags.js';
import { catchInterrupts, interruption } from '../interrupt.js';
import { REDIS_FLAGS } from '../joining.js';
import { say } from '../output/messages.js';

async function run(args: Arguments): Promise<number> {
  // A stray argument is most likely the URL, so it is not repeated.
  if (args.positionals.length > 0) throw usageError('worker takes only options.', 'Give --redis URL --work-dir DIR.');
  const workDir = args.text('work-dir');
  if (workDir === undefined)
    throw usageError('worker needs --work-dir.', 'Give the folder that all the machines share.');
  const worker = await startWorker({
    redis: args.text('redis'),
    workDir,
    threads: args.integer('threads', 1),
    onNote: say,
  });
  catchInterrupts();
  await Promise.race([once(interruption, 'abort'), worker.stopped]);
  await worker.close();
  return FOUND;
}

export const command: Command = {
  usage:
    '--redis URL --work-dir DIR\n\nIt serves every dedupe and join that uses the same Redis and folder, until it is stopped.',
  flags: { Options: { ...REDIS_FLAGS, ...THREAD_FLAGS } },
  examples: [['--redis redis://queue.example:6379 --work-dir /mnt/shared/gramsieve', 'Run this on each machine']],
  run,
};
