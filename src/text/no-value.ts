/** How people and programs write that there is no value. */

/** For folded text. */
export const NO_VALUE =
  /^(#?n[/.]?a\.?|\(?(null|none|blank|unknown)\)?|nan|nil|undefined|\\n|not (available|applicable))$/;
const LONGEST = 20;

/** Whether a cell says something. A blank does not, nor does `N/A` or a dash. */
export function saysSomething(cell: string): boolean {
  const text = cell.trim();
  return (
    text.length > LONGEST || !(NO_VALUE.test(text.normalize('NFKC').toLowerCase()) || /^[\p{Pd}?._/\s]*$/u.test(text))
  );
}
