/** `#threads` in a browser, where all work is done on the calling thread. */

export function cores(): number {
  return 1;
}

const FRAME_MS = 16;
let turnedAt = 0;

/** Lets the page draw and hear events, once a frame. A hidden tab's timers fire once a second, so it gets a message. */
export async function turn(): Promise<void> {
  if (performance.now() - turnedAt < FRAME_MS) return;
  await new Promise((resolve) => {
    if (!globalThis.document?.hidden) return void setTimeout(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(undefined);
  });
  turnedAt = performance.now();
}

export function startThreads(): undefined {
  return undefined;
}

export function checkThreadsStart(): void {}
