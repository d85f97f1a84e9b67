import { createRequire } from 'node:module';
import type * as CliProgress from 'cli-progress';
import type { Progress } from '../../src/join/core/options.js';
import { clearStatus, showStatus, showsStatus } from './messages.js';

/** Work that ends sooner than this shows no bar. */
const QUIET_MS = 400;
const REDRAW_MS = 100;
const BAR = { barsize: 30, barCompleteString: '█'.repeat(30), barIncompleteString: '░'.repeat(30), barGlue: '' };

/**
 * A progress bar with the time left, on a terminal only. It shares the status line, so results and messages can
 * interrupt it. The clock starts with the first report.
 */
export function progressBar(label: string): (progress: Progress) => void {
  let first: { at: number; done: number } | undefined;
  let drawnAt = 0;
  return ({ done, total }) => {
    if (!showsStatus()) return;
    const now = performance.now();
    first ??= { at: now, done };
    if (done >= total) return clearStatus();
    if (now - first.at < QUIET_MS || now - drawnAt < REDRAW_MS || done === first.done) return;
    drawnAt = now;
    const { Format } = createRequire(import.meta.url)('cli-progress') as typeof CliProgress;
    const seconds = Math.ceil(((now - first.at) * (total - done)) / (done - first.done) / 1000);
    const percent = Math.floor((100 * done) / total);
    showStatus(
      `${label} ${Format.BarFormat(done / total, BAR)} ${percent}%, ${Format.TimeFormat(seconds, { autopaddingChar: '' }, 1)} left`,
    );
  };
}
