import { normalize } from '../../dist/src/text/normalize.js';
import { checkReplace, replaced } from '../../dist/src/text/replace.js';
import { transliterate } from '../../dist/src/text/transliterate.js';

/** A text as it is compared. names.test.js and text.test.js hold these two steps to their own references. */
export const prepared = (text, mode = 'fold', replace, latin = false) =>
  normalize((latin ? transliterate : String)(replaced(text, checkReplace(replace))), mode);
