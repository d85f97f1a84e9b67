import { normalize } from '../../dist/src/text/normalize.js';
import { checkReplace, replaced } from '../../dist/src/text/replace.js';

/** A text as it is compared. names.test.js and text.test.js hold these two steps to their own references. */
export const prepared = (text, mode = 'fold', replace) => normalize(replaced(text, checkReplace(replace)), mode);
