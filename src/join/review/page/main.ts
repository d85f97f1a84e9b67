/** The page's script. The build bundles it into the text of `page-bundle.ts`, where a user's bundler cannot rewrite it. */
import type { Report } from './data.js';
import { drawReport } from './entries.js';
import { drawQuestions } from './questions.js';
import { openReview } from './review.js';
import { openDrawing } from './tables.js';

function start(): void {
  const report: Report = JSON.parse(document.getElementById('data')?.textContent as string);
  const [review, drawing] = [openReview(report), openDrawing(report.columns)];
  drawQuestions(report, review, drawing);
  drawReport(report, review, drawing);
}
// Until Chromium has registered a page, its localStorage is one that silently keeps nothing. The answer comes after that.
Promise.race([navigator.storage?.persisted?.(), new Promise((late) => setTimeout(late, 2000))]).then(start, start);
