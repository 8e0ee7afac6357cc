import { GraphQLError } from 'graphql'

export type ErrorCode =
  | 'BAD_USER_INPUT'
  | 'NOT_FOUND'
  | 'FORBIDDEN'
  | 'CONFLICT'
  | 'LIMIT_EXCEEDED'
  | 'CYCLE'
  | 'TIMEOUT'
  | 'DATABASE_UNAVAILABLE'
  | 'INTERNAL_SERVER_ERROR'

/** An error for a client. Its message holds no SQL, host or password. */
export function codedError(code: ErrorCode, message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code } })
}

/** The cause is for logs only. */
export function internalError(message: string, cause: Error): GraphQLError {
  return new GraphQLError(message, { extensions: { code: 'INTERNAL_SERVER_ERROR' }, originalError: cause })
}

export function badInput(message: string): GraphQLError {
  return codedError('BAD_USER_INPUT', message)
}

export function limitExceeded(limit: string, value: number, what: string): GraphQLError {
  return codedError('LIMIT_EXCEEDED', `${what} passes limits.${limit} (${value}).`)
}

export function retypedColumn(): GraphQLError {
  return codedError('INTERNAL_SERVER_ERROR', "A column's type has changed since the gateway started. Restart it.")
}

/** A mistake in the set-up that its message explains in full: the command prints it without a stack trace. */
export class SetupError extends Error {
  override readonly name = 'SetupError'
}

/** Tells the operator of something that this set-up does not do as one would expect. */
export function warn(message: string): void {
  process.emitWarning(message, 'JoineryWarning')
}

/** Quotes a client's value in a message, at a bounded length. */
export function quoted(value: unknown): string {
  const text = typeof value === 'bigint' ? String(value) : (JSON.stringify(value) ?? String(value))
  return text.length > 80 ? `${text.slice(0, 77)}...` : text
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0])
  return error instanceof Error ? error.message : String(error)
}
