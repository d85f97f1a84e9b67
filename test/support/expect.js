import { expect } from 'vitest';
import { GramsieveError } from '../../dist/src/support/errors.js';

/** Like toEqual on long lists of numbers, but much quicker when they are equal. */
export function expectRows(found, expected, note) {
  const at = expected.findIndex((row, i) => row !== found[i]);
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
