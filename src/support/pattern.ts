/**
 * A regular expression that is made when it is first used. V8 looks up the Unicode properties of a literal as it reads a
 * file, and again as it runs it, which for all of ours would take a third of an import.
 */
export function lazyPattern(source: string, flags: string): () => RegExp {
  let made: RegExp | undefined;
  return () => {
    made ??= new RegExp(source, flags);
    return made;
  };
}
