import { normalize } from '../../dist/src/text/normalize.js';
import { checkReplace, replaced } from '../../dist/src/text/replace.js';
import { transliterate } from '../../dist/src/text/transliterate.js';
import { remembered } from './remembered.js';

let last;

/** A text as it is compared. The tests in `test/text` hold these steps to their own references. */
export function prepared(text, mode = 'fold', replace, latin = false) {
  if (last?.mode !== mode || last.replace !== replace || last.latin !== latin) {
    const list = checkReplace(replace);
    const prepare = remembered((own) => normalize((latin ? transliterate : String)(replaced(own, list)), mode));
    last = { mode, replace, latin, prepare };
  }
  return last.prepare(text);
}
