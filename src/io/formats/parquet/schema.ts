/** A Parquet schema, with the levels at which each of its fields is present and repeats. */
import type { SchemaElement, SchemaTree } from 'hyparquet';

/** A level is held in a byte. */
const MAX_DEPTH = 255;

export interface Field {
  element: SchemaElement;
  path: string[];
  children: Field[];
  /** The least definition level of an entry in which this field is present. */
  definition: number;
  /** The repetition level of an entry that adds to the innermost list at or around this field. */
  repetition: number;
}

export function fieldOf({ element, path, children }: SchemaTree, parent?: Field): Field {
  if (path.length > MAX_DEPTH) throw new Error(`a column is nested over ${MAX_DEPTH} deep`);
  const field: Field = {
    element,
    path,
    children: [],
    definition: parent ? parent.definition + Number(element.repetition_type !== 'REQUIRED') : 0,
    repetition: parent ? parent.repetition + Number(element.repetition_type === 'REPEATED') : 0,
  };
  field.children = children.map((child) => fieldOf(child, field));
  return field;
}

/** The stored columns of a field, in the order of the file. */
export function leavesOf(field: Field): Field[] {
  return field.children.length === 0 ? [field] : field.children.flatMap(leavesOf);
}
