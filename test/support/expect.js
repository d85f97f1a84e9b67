import { expect } from 'vitest';
import { GramsieveError } from '../../dist/src/support/errors.js';

/** Holds a bitmap to these rows. Listing a large one takes far longer than finding that it differs in none. */
export function expectBitmap(found, expected, note) {
  if (found.size !== expected.size || found.xor(expected).size > 0)
    expectRows(found.toArray(), expected.toArray(), note);
}

/** Like toEqual on long lists of numbers, but much quicker when they are equal. */
export function expectRows(found, expected, note) {
  let at = 0;
  while (at < expected.length && expected[at] === found[at]) at++;
  expect({ length: found.length, wrong: found[at] }, note).toEqual({ length: expected.length, wrong: expected[at] });
}

function check(error, code, message) {
  expect(error).toBeInstanceOf(GramsieveError);
  expect(error.code, error.message).toBe(code);
  expect(error.message).toMatch(message);
  expect(error.remedy).not.toBe('');
}

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

export function expectError(action, code, message = /./) {
  check(errorOf(action), code, message);
}

export async function expectRejection(promise, code, message = /./) {
  check(
    await promise.then(
      () => undefined,
      (error) => error,
    ),
    code,
    message,
  );
}
