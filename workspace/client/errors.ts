/** A failure whose message is for the user. */
export class WorkspaceError extends Error {}

/** A reply other than success, or none: then `status` is 0. */
export class ApiError extends WorkspaceError {
  constructor(
    message: string,
    readonly status: number,
    readonly retryAfterSeconds?: number,
    /** No connection was made, so the call had no effect. */
    readonly isUnsent = false,
  ) {
    super(message);
  }
}

export function hasStatus(error: unknown, ...statuses: number[]): error is ApiError {
  return error instanceof ApiError && statuses.includes(error.status);
}

/** The result, or undefined when the call fails with one of these statuses. */
export async function unless<T>(call: Promise<T>, ...statuses: number[]): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (hasStatus(error, ...statuses)) return undefined;
    throw error;
  }
}
