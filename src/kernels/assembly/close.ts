import { LANE_PAIRS, LANE_QUERY, LANE_ROOM, LANE_ROWS } from '../layout';
import { verifyPairs } from './lanes';

export function keepClose(count: i32, queryLength: i32, length: i32, edits: i32, swaps: bool): i32 {
  const pairs = LANE_PAIRS * 4;
  for (let row = 0; row < count; row++) store<u64>(pairs + 12 * row, u64(row) << 32);
  const size = (length + 3) & ~3;
  const end = pairs + 12 * count;
  const kept = verifyPairs<u8>(
    pairs,
    end,
    LANE_QUERY * 4,
    queryLength,
    LANE_ROWS * 4,
    length,
    size,
    edits,
    swaps,
    LANE_ROOM * 4,
  );
  return (kept - pairs) / 12;
}
