/** The error for an answer that depends on which way a column's dates or numbers are read. */
import { GramsieveError } from '../../support/errors.js';
import { doubtAboutMarks } from './amounts.js';

/** `question` completes "it is not clear". `amounts` are the cells of a column of numbers, and absent for dates. */
export function unclearValues(column: string, question: string, amounts?: readonly string[]): GramsieveError {
  const [doubt, advice] = amounts
    ? [doubtAboutMarks(amounts), 'Write the numbers with a decimal point and no thousands marks, as 1234.5.']
    : ['the day or the month could come first', 'Write the dates as 2024-03-01.'];
  const problem = `In the column "${column}", it is not clear ${question}: ${doubt}.`;
  return new GramsieveError('AMBIGUOUS_INPUT', problem, advice, { column });
}
