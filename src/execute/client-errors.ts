import type { Limits } from '../config/types.js'
import { badInput, codedError, internalError, limitExceeded, retypedColumn } from '../errors.js'
import { Failure } from '../failure.js'
import { CROWDED, responseTooLarge } from '../limits/budget.js'

/** What a client is told of an error. A database's own message is kept as the original error, for logs only. */
export function clientError(error: unknown, limits: Limits): unknown {
  if (!(error instanceof Failure)) return error
  switch (error.reason) {
    case 'timeout':
      return codedError('TIMEOUT', `The statement took longer than limits.timeoutMs (${limits.timeoutMs}).`)
    case 'cancelled':
      return codedError('TIMEOUT', 'The request was cancelled.')
    case 'unavailable':
      return codedError('DATABASE_UNAVAILABLE', 'The database cannot be reached, or has no connection to spare.')
    case 'tooLarge':
      return error.detail === 'crowded' ? codedError('LIMIT_EXCEEDED', CROWDED) : responseTooLarge(limits.responseBytes)
    case 'truncated':
      return codedError(
        'LIMIT_EXCEEDED',
        "One value or list of keys passes the database's max_allowed_packet, or a column's type has changed since start-up.",
      )
    case 'tooComplex':
      return codedError('LIMIT_EXCEEDED', "The arguments of this field pass the database's own limits on a statement.")
    case 'deadlock':
      return codedError('CONFLICT', 'The request was in the way of another. Send it again.')
    case 'unique':
      return codedError('CONFLICT', 'A value must be unique, and another row has it.')
    case 'foreignKey':
      return codedError('CONFLICT', 'The write would break a reference between rows.')
    case 'forbidden':
      return codedError('FORBIDDEN', 'The database does not permit this.')
    case 'badOperand':
      return badInput('A value in the arguments is not valid for the type of its column.')
    case 'raised':
      if (error.detail === 'walkDepth') return limitExceeded('walkDepth', limits.walkDepth, 'The walk')
      if (error.detail === 'paths') return limitExceeded('paths', limits.paths, 'The number of paths')
      if (error.detail === 'retyped') return retypedColumn()
      if (error.detail === 'key')
        return codedError('INTERNAL_SERVER_ERROR', 'A row of this walk has a null in the key of its @tree or @graph.')
      return codedError(
        'INTERNAL_SERVER_ERROR',
        'A row of this tree has no stored path. Run `joinery rebuild` for its type.',
      )
    default:
      if (/pattern too complex|Illegal mix of collations/.test(error.message)) {
        return badInput('A text is too long for a pattern, or holds characters that its column cannot.')
      }
      return internalError(
        'The database could not run the statement.',
        error.cause instanceof Error ? error.cause : error,
      )
  }
}
