/** `--model` and `--save-model`. The file is the library's model, as JSON. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { inFile } from '../../src/io/formats/file-errors.js';
import type { Model } from '../../src/join/auto/model.js';
import { checkModel } from '../../src/join/auto/saved-model.js';
import { GramsieveError } from '../../src/support/errors.js';
import { type Arguments, usageError } from '../command.js';
import { checkOutputPath, Destination } from '../output/destination.js';

export function readModel(path: string): Model {
  try {
    const bytes = readFileSync(path);
    const text = (bytes[0] === 0x1f ? gunzipSync(bytes) : bytes).toString();
    return checkModel(JSON.parse(text.replace(/^\ufeff/, '')));
  } catch (error) {
    const unreadable = new GramsieveError(
      'MALFORMED_INPUT',
      'That is not a whole model.',
      'Give a file from --save-model.',
    );
    throw inFile(path, error instanceof SyntaxError ? unreadable : error);
  }
}

/** Refuses, before any work, a path for `--save-model` that cannot be written, or that the run needs for something else. */
export function checkModelPath(args: Arguments, inputs: readonly string[]): void {
  const path = args.text('save-model');
  if (path === undefined) return;
  if (path === '-' || resolve(path) === resolve(args.text('output') ?? '-'))
    throw usageError('The model cannot go where the results go.', 'Give --save-model a file of its own.');
  checkOutputPath(path, inputs, '--save-model');
}

export async function saveModel(path: string, model: Model): Promise<void> {
  const destination = new Destination(path);
  await destination.write(`${JSON.stringify(model)}\n`);
  await destination.commit();
}
