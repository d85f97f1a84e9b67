import { orderOfKeys } from '../../support/counting-sort.js';
import { IntList } from '../../support/int-list.js';
import { checkRow } from '../../support/limits.js';
import { Blocks } from '../core/blocks.js';
import type { EdgeMode } from '../core/edges.js';
import type { JoinRules } from '../core/options.js';
import { NO_BLOCK, type Side } from '../core/side.js';
import { NO_ROW, type PackedRows } from './plans/packed-rows.js';
import { RowPacker } from './plans/packer.js';

/**
 * The indexed table of a join. Ids with one normalized text and one block are a class, and have one packed row. They
 * match the same rows, so the work on them is done once.
 */
export class PackedTable {
  readonly side: Side;
  readonly blocks: Blocks;
  readonly rows: PackedRows;
  /** Per id, its row, or NO_ROW if it can match nothing. */
  readonly rowsById: Int32Array;
  private sortedIds: ReturnType<typeof orderOfKeys> | undefined;

  constructor(side: Side, rules: JoinRules) {
    this.side = side;
    this.blocks = new Blocks(rules);
    this.rowsById = new Int32Array(side.count).fill(NO_ROW);
    this.rows = this.addTo(new RowPacker(rules, side.count)).pack(this.rowsById);
  }

  /** The ids of row r, ascending, are the members from `starts[r]` to `starts[r + 1]`. */
  get members(): Int32Array {
    return this.sorted().sorted;
  }

  get starts(): Int32Array {
    return this.sorted().starts;
  }

  private sorted(): ReturnType<typeof orderOfKeys> {
    this.sortedIds ??= orderOfKeys(this.rowsById, this.rows.count);
    return this.sortedIds;
  }

  private addTo(packer: RowPacker): RowPacker {
    const { side, blocks } = this;
    for (let id = 0; id < side.count; id++) {
      const text = checkRow(side.textOf(id), id);
      const block = blocks.numberOf(side, id, text, true);
      if (block !== NO_BLOCK) packer.add(id, text, block);
    }
    return packer;
  }

  /** Whether a self-join looks this id up. Between classes, the first member stands for the others. */
  isProbe(id: number, mode: EdgeMode): boolean {
    const row = this.rowsById[id];
    return row !== NO_ROW && (mode !== 'classes' || this.firstIdOf(row) === id);
  }

  firstIdOf(row: number): number {
    return this.rows.firstIds[row];
  }

  /** For each id, the first id of its class. */
  firstIds(): Int32Array {
    return this.rowsById.map((row, id) => (row === NO_ROW ? id : this.firstIdOf(row)));
  }

  /** The table with one row for each class. */
  distinct(): Side {
    const { textOf, blockOf } = this.side;
    return {
      count: this.rows.count,
      textOf: (row) => textOf(this.firstIdOf(row)),
      blockOf: blockOf && ((row) => blockOf(this.firstIdOf(row))),
    };
  }

  /** The first id of each spelling in a class, and its second id in any case, which shows that there is a tie. */
  spellings(row: number): Int32Array {
    const seen = new Set<string>();
    const ids = new IntList();
    for (const id of this.members.subarray(this.starts[row], this.starts[row + 1])) {
      if (seen.size < seen.add(this.side.textOf(id)).size || ids.length === 1) ids.push(id);
    }
    return ids.copy();
  }
}
