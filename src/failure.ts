import { messageOf } from './errors.js'

export type FailureReason =
  | 'timeout'
  | 'cancelled'
  | 'unavailable'
  /** The statement raised one of Joinery's own errors; `detail` names it. */
  | 'raised'
  /** The statement is past a limit of the engine, so a smaller one may work. */
  | 'tooComplex'
  /** The engine cut the result short, so smaller results may work. */
  | 'truncated'
  | 'tooLarge'
  | 'unique'
  | 'foreignKey'
  | 'notNull'
  | 'check'
  | 'badValue'
  /** A bound value is not valid for the type that it is cast to. */
  | 'badOperand'
  /** A trigger raised an error on purpose. */
  | 'trigger'
  /** A grant is missing, row-level security refuses the row, or a view cannot be written. */
  | 'forbidden'
  | 'deadlock'
  | 'other'

/** Why a statement failed, in terms that are the same for every engine. Its message is never shown to a client. */
export class Failure extends Error {
  constructor(
    readonly reason: FailureReason,
    cause?: unknown,
    readonly detail?: string,
  ) {
    super(cause === undefined ? reason : messageOf(cause), { cause })
  }
}

/** Makes the caller turn to the next strategy of plan/oversize/strategies.ts. */
export function tooComplex(what: string, detail?: string): Failure {
  return new Failure('tooComplex', `The statement would ${what}.`, detail)
}
