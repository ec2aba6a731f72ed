/** RFC 3416, section 3. */
export enum ErrorStatus {
  NoError = 0,
  TooBig = 1,
  NoSuchName = 2,
  BadValue = 3,
  GenErr = 5,
  NoAccess = 6,
  WrongType = 7,
  WrongLength = 8,
  WrongEncoding = 9,
  WrongValue = 10,
  NoCreation = 11,
  InconsistentValue = 12,
  ResourceUnavailable = 13,
  CommitFailed = 14,
  UndoFailed = 15,
  AuthorizationError = 16,
  NotWritable = 17,
  InconsistentName = 18,
}

/** What an SNMPv1 manager is told instead (RFC 3584, section 4.4). */
export function v1Status(status: ErrorStatus): ErrorStatus {
  switch (status) {
    case ErrorStatus.WrongValue:
    case ErrorStatus.WrongEncoding:
    case ErrorStatus.WrongType:
    case ErrorStatus.WrongLength:
    case ErrorStatus.InconsistentValue:
      return ErrorStatus.BadValue;
    case ErrorStatus.NoAccess:
    case ErrorStatus.NotWritable:
    case ErrorStatus.NoCreation:
    case ErrorStatus.InconsistentName:
    case ErrorStatus.AuthorizationError:
      return ErrorStatus.NoSuchName;
    case ErrorStatus.ResourceUnavailable:
    case ErrorStatus.CommitFailed:
    case ErrorStatus.UndoFailed:
      return ErrorStatus.GenErr;
    default:
      return status;
  }
}

/** Why a request is refused. SNMP carries only the status; the message is for logs and for people. */
export class Refusal extends Error {
  /** `position` counts the request's varbinds from 1. Code that does not know it leaves it to `blaming`. */
  constructor(
    readonly status: ErrorStatus,
    reason: string,
    public position = 0,
  ) {
    super(reason);
  }
}

/** Runs `action`, and attributes a refusal that names no varbind to the varbind at `position`. */
export function blaming<Result>(position: number, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof Refusal) error.position ||= position;
    throw error;
  }
}
