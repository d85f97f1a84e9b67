/**
 * Node 20 unregisters a stopping thread before V8's background optimizer has finished working for it. If the optimizer
 * then asks for a garbage-collection task, the whole process aborts ("Assertion failed: (data.first) != nullptr").
 * So V8 is told to ask for no such tasks while threads stop. It still collects garbage as programs allocate.
 */

/** From V8 12 (Node 22) on, the request is harmless. */
const AFFECTED = Number.parseInt(process.versions.v8, 10) < 12;

let stopsUnderWay = 0;
let mustRestore = false;

function suspendTasks(): void {
  if (stopsUnderWay++ > 0) return;
  const v8 = process.getBuiltinModule('node:v8');
  // The tag is a hash of the flags. If it stays the same, the program had turned the tasks off itself.
  const before = v8.cachedDataVersionTag();
  v8.setFlagsFromString('--no-incremental-marking-task');
  mustRestore = v8.cachedDataVersionTag() !== before;
}

function resumeTasks(): void {
  if (--stopsUnderWay > 0 || !mustRestore) return;
  process.getBuiltinModule('node:v8').setFlagsFromString('--incremental-marking-task');
}

/** Calls `stop`, which must settle only when its threads have exited. */
export async function stopSafely<T>(stop: () => Promise<T>): Promise<T> {
  if (!AFFECTED) return stop();
  suspendTasks();
  try {
    return await stop();
  } finally {
    resumeTasks();
  }
}

/** Gives the same protection to threads that `process.exit` stops. */
export function stopSafelyOnExit(): void {
  if (AFFECTED && process.getBuiltinModule('node:worker_threads').isMainThread)
    process.off('exit', suspendTasks).on('exit', suspendTasks);
}
