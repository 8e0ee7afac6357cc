// Turns each driver's errors into a Failure.
import { messageOf } from '../errors.js'
import { Failure, type FailureReason } from '../failure.js'

interface DriverError {
  code?: unknown
  errno?: unknown
  sqlState?: unknown
  fatal?: unknown
  syscall?: unknown
  /** PostgreSQL: the server function that reported the error, and what the server was doing. */
  routine?: unknown
  where?: unknown
}

const POSTGRES: [RegExp, FailureReason][] = [
  [/^(57014|55P03)$/, 'timeout'],
  [/^(54001|54011|54023|08P01)$/, 'tooComplex'],
  [/^(54000|53200)$/, 'tooLarge'],
  [/^(08|57P|53300|25006|25P03|3D000|28)/, 'unavailable'],
  [/^(23505|23P01)$/, 'unique'],
  [/^(23503|23001)$/, 'foreignKey'],
  [/^23502$/, 'notNull'],
  [/^(23514|44000)$/, 'check'],
  [/^42501$/, 'forbidden'],
  [/^22/, 'badValue'],
  [/^(40P01|40001)$/, 'deadlock'],
]

const MYSQL: [number[], FailureReason][] = [
  [[1969, 3024, 1205], 'timeout'],
  [[1317, 1927, 1053, 1040, 1203, 1226, 1044, 1045, 1049, 1290, 1836, 4031], 'unavailable'],
  [[1116, 1117, 1473, 4003, 1390, 1436, 1038, 1461], 'tooComplex'],
  // The server is out of memory.
  [[5, 1037, 1041], 'tooComplex'],
  [[1301, 1260], 'truncated'],
  [[1114, 1153], 'tooLarge'],
  [[1062, 1586], 'unique'],
  [[1451, 1452, 1216, 1217], 'foreignKey'],
  [[1048, 1364, 1423], 'notNull'],
  [[4025, 3819, 1369], 'check'],
  [[1644], 'trigger'],
  [[1142, 1143, 1288, 1348, 1393, 1394, 1395, 1471], 'forbidden'],
  [[1264, 1265, 1267, 1292, 1366, 1406, 1977, 3140, 3988], 'badValue'],
  [[1213, 1020], 'deadlock'],
]

const SQLITE: [RegExp, FailureReason][] = [
  [/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY|ROWID)/, 'unique'],
  [/FOREIGN KEY constraint/, 'foreignKey'],
  [/^SQLITE_CONSTRAINT_NOTNULL/, 'notNull'],
  [/^SQLITE_CONSTRAINT_TRIGGER/, 'trigger'],
  [/^SQLITE_ERROR cannot modify .* because it is a view/, 'forbidden'],
  [/^SQLITE_CONSTRAINT/, 'check'],
  [/^SQLITE_MISMATCH|pattern too complex/, 'badValue'],
  [/^SQLITE_(TOOBIG|NOMEM)/, 'tooLarge'],
  [/^SQLITE_(BUSY|LOCKED)/, 'timeout'],
  [/^SQLITE_(CANTOPEN|IOERR|READONLY|FULL|NOTADB|CORRUPT)/, 'unavailable'],
  [/too large|too many|at most \d+ tables|stack overflow|Recursion limit/i, 'tooComplex'],
]

const LOST_CONNECTION = /connection (terminated|lost|is in closed state|error)|not queryable|pool is closed/i

export function toFailure(error: unknown): Failure {
  if (error instanceof Failure) return error
  const message = messageOf(error)
  const details = (error ?? {}) as DriverError
  const raised = raisedName(details, message)
  if (raised === 'longSort') return new Failure('tooComplex', error, raised)
  if (raised) return new Failure(raised === 'timeout' ? 'timeout' : 'raised', error, raised)
  return new Failure(reasonOf(details, message), error)
}

/**
 * The name of an error that Joinery's own SQL raised. Goes by the error's code, since a server words its messages in
 * its own language and may quote a client's text.
 */
function raisedName({ code, errno, routine }: DriverError, message: string): string | undefined {
  const isOverflow = errno === 1690
  const isBadInteger = code === '22P02' && /^pg_(strtoint32|atoi)/.test(String(routine))
  const pattern =
    isOverflow || isBadInteger ? /joinery_raise:([a-zA-Z]+)/ : /^(?:bad JSON path: ')?joinery_raise:([a-zA-Z]+)/
  return pattern.exec(message)?.[1]
}

function reasonOf(
  { code, errno, sqlState, fatal, syscall, routine, where }: DriverError,
  message: string,
): FailureReason {
  if (String(code).startsWith('SQLITE_')) return match(SQLITE, `${code} ${message}`)
  if (fatal || syscall || /^(ECONN|EPIPE|ETIMEDOUT|PROTOCOL_)/.test(String(code))) return 'unavailable'
  if (sqlState !== undefined) {
    // The parser gives up on deep nesting with a syntax error.
    if (errno === 1064 && /memory exhausted/.test(message)) return 'tooComplex'
    const reason = MYSQL.find(([numbers]) => numbers.includes(errno as number))?.[1]
    return reason ?? (sqlState === '45000' ? 'trigger' : 'other')
  }
  // PgBouncer reports all of its own errors as protocol violations.
  if (code === '08P01' && !/parameter/.test(message)) return 'unavailable'
  if (code === 'XX000' && /invalid memory alloc/.test(message)) return 'tooLarge'
  if (routine === 'rewriteTargetView' || routine === 'error_view_not_updatable') return 'forbidden'
  if (typeof code === 'string' && /^[0-9A-Z]{5}$/.test(code)) {
    const reason = match(POSTGRES, code)
    if (routine === 'exec_stmt_raise' && ['other', 'check', 'badValue'].includes(reason)) return 'trigger'
    return /^(22|42601)/.test(code) && /^[^\n]*\$\d+[^\n]*$/.test(String(where)) ? 'badOperand' : reason
  }
  return LOST_CONNECTION.test(message) ? 'unavailable' : 'other'
}

function match(rules: [RegExp, FailureReason][], text: string): FailureReason {
  return rules.find(([pattern]) => pattern.test(text))?.[1] ?? 'other'
}
