/** Something Databricks would refuse. REST sends it as an error reply; SQL as a FAILED statement. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export const invalid = (message: string) => new Refusal(400, 'INVALID_PARAMETER_VALUE', message);

export const missing = (message: string, code = 'RESOURCE_DOES_NOT_EXIST') => new Refusal(404, code, message);

export const taken = (message: string) => new Refusal(409, 'RESOURCE_ALREADY_EXISTS', message);

/** SQL errors carry their class in brackets at the start of the message. */
export const sqlError = (errorClass: string, message: string) =>
  new Refusal(400, 'BAD_REQUEST', `[${errorClass}] ${message}`);

export function found<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw missing(`${what} does not exist.`);
  return value;
}
