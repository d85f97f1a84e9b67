/** The page's script. The build bundles it into the text of `page-bundle.ts`, where a user's bundler cannot rewrite it. */
import type { Report } from './data.js';
import { drawReport } from './entries.js';
import { drawQuestions } from './questions.js';
import { openReview } from './review.js';
import { openDrawing } from './tables.js';

const report: Report = JSON.parse(document.getElementById('data')?.textContent as string);
const [review, drawing] = [openReview(report), openDrawing(report.columns)];
drawQuestions(report, review, drawing);
drawReport(report, review, drawing);
