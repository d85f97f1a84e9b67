/** What went wrong, as a name that stays the same between releases. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'LIMIT_EXCEEDED'
  | 'UNKNOWN_COLUMN'
  | 'AMBIGUOUS_INPUT'
  | 'MALFORMED_INPUT'
  | 'INVALID_BITMAP'
  | 'NOT_AN_INDEX'
  | 'UNSUPPORTED_VERSION'
  | 'CORRUPT_INDEX'
  | 'READ_FAILED'
  | 'WRITE_FAILED'
  | 'FILE_CHANGED'
  | 'POOL_CLOSED'
  | 'WORKER_FAILED'
  | 'ABORTED'
  | 'MISSING_DEPENDENCY'
  | 'CLUSTER_FAILED';

/** Every error that gramsieve raises. The message says what happened and ends with the remedy. */
export class GramsieveError extends Error {
  override readonly name = 'GramsieveError';
  /** The values involved. */
  readonly details: Readonly<Record<string, unknown>>;

  constructor(
    readonly code: ErrorCode,
    /** What happened. */
    readonly problem: string,
    /** What to do about it. */
    readonly remedy: string,
    details: Record<string, unknown> = {},
  ) {
    super(`${problem} ${remedy}`, 'cause' in details ? { cause: details.cause } : undefined);
    this.details = details;
  }
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
