import { getSystemErrorMap } from "node:util";

/** A failure that the user can fix. Its message is one line: what failed, why, and what to do. */
export class Failure extends Error {
  /** `more` are further failures of the same kind, which were found at the same time. */
  constructor(
    message: string,
    readonly more: readonly string[] = [],
  ) {
    super(message);
  }
}

/** A wrong call: the command exits with 2 rather than 1. */
export class UsageFailure extends Failure {}

/** The `code` of a system error, such as "ENOENT". */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Why a call failed, without the call and path that Node adds to a system error's message. */
export function reasonOf(error: unknown): string {
  const code = errorCode(error);
  for (const [name, text] of getSystemErrorMap().values()) if (name === code) return text;
  return error instanceof Error ? error.message : String(error);
}
