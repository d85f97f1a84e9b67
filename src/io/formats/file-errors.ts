import { GramsieveError, messageOf } from '../../support/errors.js';

const CAUSES: Record<string, [cause: string, remedy: string]> = {
  ENOENT: ['no such file or folder', 'Check the path.'],
  ENOTDIR: ['part of its path is not a folder', 'Check the path.'],
  EISDIR: ['it is a folder', 'Name a file; only dedupe --chunks and --files read folders.'],
  EACCES: ['permission denied', 'Check its permissions.'],
  EPERM: ['permission denied', 'Check its permissions.'],
  EROFS: ['the file system is read-only', 'Choose another place.'],
  ENOSPC: ['the disk is full', 'Free some space or choose another place.'],
  EDQUOT: ['the disk quota is used up', 'Free some space or choose another place.'],
  EFBIG: ['the file would be larger than allowed', 'Choose another place.'],
};

/** Puts a system error into words. Our own errors pass through. */
export function fileError(action: 'read' | 'write', path: string, error: unknown): GramsieveError {
  if (error instanceof GramsieveError) return error;
  const systemCode = (error as NodeJS.ErrnoException)?.code ?? '';
  const [cause, remedy] = CAUSES[systemCode] ?? [messageOf(error), 'Check the file and try again.'];
  const code = action === 'read' ? 'READ_FAILED' : 'WRITE_FAILED';
  return new GramsieveError(code, `Cannot ${action} ${path}: ${cause}.`, remedy, { path, systemCode, cause: error });
}

/** Names the file that an error is about. */
export function inFile(path: string, error: unknown): GramsieveError {
  if (!(error instanceof GramsieveError)) return fileError('read', path, error);
  return new GramsieveError(error.code, `${path}: ${error.problem}`, error.remedy, { ...error.details, path });
}
