/** A blank name becomes its column's number, and a repeated one gets a number that no other column has. */
export function distinctNames(names: readonly string[]): string[] {
  const given = new Set(names);
  const used = new Set<string>();
  return names.map((typed, column) => {
    const base = typed || String(column + 1);
    let name = base;
    for (let copy = 2; used.has(name) || (name !== typed && given.has(name)); copy++) name = `${base} (${copy})`;
    used.add(name);
    return name;
  });
}
