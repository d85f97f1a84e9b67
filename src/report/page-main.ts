/** The page's script. The build bundles it into the text of `page-bundle.ts`, where a user's bundler cannot rewrite it. */
import type { Report } from './page-data.js';
import { drawQuestions } from './page-questions.js';
import { openReview } from './page-review.js';
import { drawReport } from './page-script.js';
import { openDrawing } from './page-tables.js';

const report: Report = JSON.parse(document.getElementById('data')?.textContent as string);
const [review, drawing] = [openReview(report), openDrawing(report.columns)];
drawQuestions(report, review, drawing);
drawReport(report, review, drawing);
