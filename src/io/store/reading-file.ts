import type { FileHandle } from 'node:fs/promises';
import { inFile } from '../formats/file-errors.js';

/** Opens a file for as long as it is read. Any error names it. */
export async function readingFile<Result>(path: string, read: (file: FileHandle) => Promise<Result>): Promise<Result> {
  let file: FileHandle | undefined;
  try {
    file = await process.getBuiltinModule('node:fs/promises').open(path);
    return await read(file);
  } catch (error) {
    throw inFile(path, error);
  } finally {
    await file?.close();
  }
}
