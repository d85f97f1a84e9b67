import { STATE } from '../layout';

export function saveCursor(fill: i32, runEnd: i32, literalEnd: i32, base: i32, at: i32): void {
  store<i32>(STATE * 4, fill);
  store<i32>(STATE * 4, runEnd, 4);
  store<i32>(STATE * 4, literalEnd, 8);
  store<i32>(STATE * 4, base, 12);
  store<i32>(STATE * 4, at, 16);
}
