/** Ctrl-C. Until something needs cleaning up, it is left to end the process at once, even in the middle of a long build. */

export const INTERRUPTED = 130;
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** Work that has not stopped by itself after this long is cut off. */
const GRACE_MS = 3000;

const controller = new AbortController();
export const interruption: AbortSignal = controller.signal;

function interrupt(): void {
  if (interruption.aborted) process.exit(INTERRUPTED);
  controller.abort();
  setTimeout(() => process.exit(INTERRUPTED), GRACE_MS).unref();
}

/** From now on, Ctrl-C aborts `interruption`. A second one exits. */
export function catchInterrupts(): void {
  for (const signal of SIGNALS) process.off(signal, interrupt).on(signal, interrupt);
}
