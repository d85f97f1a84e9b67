/** Puts a field's cells together from its stored columns, by their repetition and definition levels, as in Dremel. */
import { Cell } from '../cell.js';
import type { Cursor } from './cursor.js';
import type { Next } from './encodings.js';
import { type Field, leavesOf } from './schema.js';
import { bufferOf, jsonOf, listOf, type Member, NULL, recordOf } from './values.js';
import { type Meter, Variant } from './variant.js';

/** Gives nothing for a member that this object lacks. */
type Shredded = (variant: Variant) => Cell | undefined;

const childNamed = (field: Field, name: string): Field | undefined =>
  field.children.find(({ element }) => element.name === name);

/** The repeated field inside a list or a map. */
function entriesOf({ element, children }: Field, annotation: RegExp): Field | undefined {
  const fits = children.length === 1 && children[0].element.repetition_type === 'REPEATED';
  return fits && annotation.test(element.logical_type?.type ?? element.converted_type ?? '') ? children[0] : undefined;
}

export class Assembler {
  private readonly cursors: Map<Field, Cursor>;
  private readonly meter: Meter;

  constructor(cursors: Cursor[], meter: Meter) {
    this.cursors = new Map(cursors.map((cursor) => [cursor.leaf, cursor]));
    this.meter = meter;
  }

  /** Gives the field's next cell at each call. */
  reader(field: Field): Next<Cell> {
    const read = this.present(field);
    if (field.element.repetition_type === 'REQUIRED') return read;
    if (field.element.repetition_type === 'REPEATED') return this.list(field, read);
    const isAbsent = this.skipper(field);
    return () => (isAbsent() ? NULL : read());
  }

  private cursorsOf(field: Field): Cursor[] {
    return leavesOf(field).map((leaf) => this.cursors.get(leaf) as Cursor);
  }

  /** Tells whether the field is null or empty, and if so passes the one entry that each of its columns has for it. */
  private skipper(field: Field): Next<boolean> {
    const cursors = this.cursorsOf(field);
    return () => {
      if (cursors[0].definition >= field.definition) return false;
      for (const cursor of cursors) cursor.take();
      return true;
    };
  }

  private repeater(field: Field): <T>(read: Next<T>) => T[] {
    const [[first], isEmpty] = [this.cursorsOf(field), this.skipper(field)];
    return <T>(read: Next<T>) => {
      const items: T[] = [];
      if (isEmpty()) return items;
      do {
        this.meter.markup(1);
        items.push(read());
      } while (first.repetition === field.repetition);
      return items;
    };
  }

  private list(field: Field, read: Next<Cell>): Next<Cell> {
    const repeat = this.repeater(field);
    return () => listOf(repeat(() => jsonOf(read())));
  }

  /** Reads a field that is known to be there. */
  private present(field: Field): Next<Cell> {
    if (field.children.length === 0) {
      const [cursor] = this.cursorsOf(field);
      return () => this.metered(cursor.takeCell());
    }
    if (field.element.logical_type?.type === 'VARIANT') return this.variant(field);
    const pairs = entriesOf(field, /^MAP/);
    if (pairs?.children.length === 2) {
      const [repeat, [key, value]] = [this.repeater(pairs), pairs.children.map((child) => this.reader(child))];
      // A nested key's JSON is escaped once more, which can double its length.
      const nextKey = pairs.children[0].children.length > 0 ? () => this.metered(key()) : key;
      return () => recordOf(repeat((): Member => [nextKey().text, value()]));
    }
    const items = entriesOf(field, /^LIST$/);
    if (items !== undefined) {
      // Older writers repeat the item itself, and give it one of these names if it is a record.
      const isItem =
        items.children.length !== 1 || ['array', `${field.element.name}_tuple`].includes(items.element.name);
      return this.list(items, isItem ? this.present(items) : this.reader(items.children[0]));
    }
    const members = field.children.map((child) => [child.element.name, this.reader(child)] as const);
    return () => this.record(members.map(([name, read]) => [name, read()]));
  }

  private metered(cell: Cell): Cell {
    this.meter.text(cell.text.length);
    return cell;
  }

  private record(members: Member[]): Cell {
    for (const [name] of members) this.meter.markup(name.length + 1);
    return recordOf(members);
  }

  private bytes(field: Field | undefined): Next<Buffer | undefined> {
    if (field === undefined) return () => undefined;
    if (field.element.type !== 'BYTE_ARRAY') throw new Error(`${field.path.join('.')} is not a part of a variant`);
    const [cursor] = this.cursorsOf(field);
    return () => {
      const stored = cursor.take() as Uint8Array | undefined;
      return stored && bufferOf(stored);
    };
  }

  private variant(field: Field): Next<Cell> {
    const [metadata, read] = [this.bytes(childNamed(field, 'metadata')), this.shredded(field)];
    return () => read(new Variant(metadata() ?? Buffer.alloc(0), this.meter)) ?? NULL;
  }

  /** A variant's value is in `typed_value` if it has that column's type, or else in `value`. An object may use both. */
  private shredded(field: Field): Shredded {
    const [nextBytes, typed] = [this.bytes(childNamed(field, 'value')), childNamed(field, 'typed_value')];
    const isUntyped = typed === undefined ? () => true : this.skipper(typed);
    const read = typed && this.typed(typed);
    return (variant) => {
      const bytes = nextBytes();
      return isUntyped() ? bytes && variant.cell(bytes) : read?.(variant, bytes);
    };
  }

  private typed(field: Field): (variant: Variant, rest: Buffer | undefined) => Cell {
    if (field.children.length === 0) return this.present(field);
    const items = entriesOf(field, /^LIST$/);
    if (items !== undefined) {
      const [repeat, read] = [this.repeater(items), this.shredded(items.children[0])];
      return (variant) => listOf(repeat(() => jsonOf(read(variant))));
    }
    const readers = field.children.map((child) => [child.element.name, this.shredded(child)] as const);
    return (variant, rest) => {
      const members = readers.map(([name, read]) => [name, read(variant)]);
      const present = members.filter((member): member is Member => member[1] instanceof Cell);
      return this.record(rest === undefined ? present : [...variant.members(rest), ...present]);
    };
  }
}
