import { invalid } from './checks.js';

/** The value of a record's `primaryKey`. */
export type PrimaryKey = string | number;

export function checkKey(name: string, key: unknown): PrimaryKey {
  if ((typeof key !== 'string' || key.trim() === '') && !Number.isFinite(key))
    throw invalid(name, key, 'a string that is not blank, or a number');
  return key as PrimaryKey;
}
