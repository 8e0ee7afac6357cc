import { messageOf } from '../errors.js'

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

interface DriverError {
  code?: unknown
  errno?: unknown
  sqlState?: unknown
  fatal?: unknown
  syscall?: unknown
}

const POSTGRES: [RegExp, FailureReason][] = [
  [/^(57014|55P03)$/, 'timeout'],
  [/^(54001|54011|54023|08P01)$/, 'tooComplex'],
  [/^(54000|53200)$/, 'tooLarge'],
  [/^(08|57P|53300|25006|25P03|3D000|28)/, 'unavailable'],
  [/^(23505|23P01)$/, 'unique'],
  [/^(23503|23001)$/, 'foreignKey'],
  [/^23502$/, 'notNull'],
  [/^(23514|P0001)$/, 'check'],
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
  [[1048, 1364], 'notNull'],
  [[4025, 3819, 1644], 'check'],
  [[1264, 1265, 1267, 1292, 1366, 1406, 1977, 3140, 3988], 'badValue'],
  [[1213, 1020], 'deadlock'],
]

const SQLITE: [RegExp, FailureReason][] = [
  [/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY|ROWID)/, 'unique'],
  [/FOREIGN KEY constraint/, 'foreignKey'],
  [/^SQLITE_CONSTRAINT_NOTNULL/, 'notNull'],
  [/^SQLITE_CONSTRAINT/, 'check'],
  [/^SQLITE_MISMATCH|pattern too complex/, 'badValue'],
  [/^SQLITE_(TOOBIG|NOMEM)/, 'tooLarge'],
  [/^SQLITE_(BUSY|LOCKED)/, 'timeout'],
  [/^SQLITE_(CANTOPEN|IOERR|READONLY|FULL|NOTADB|CORRUPT)/, 'unavailable'],
  [/too large|too many|at most \d+ tables|stack overflow|Recursion limit/i, 'tooComplex'],
]

/** Anchored, since other messages may quote a client's text. */
const RAISED = /^(?:|[^"']*integer[^"']*"|bad JSON path: '|BIGINT UNSIGNED [^']*'[^']*')joinery_raise:([a-zA-Z]+)/
const LOST_CONNECTION = /connection (terminated|lost|is in closed state|error)|not queryable|pool is closed/i

export function toFailure(error: unknown): Failure {
  if (error instanceof Failure) return error
  const message = messageOf(error)
  const raised = RAISED.exec(message)?.[1]
  if (raised === 'longSort') return new Failure('tooComplex', error, raised)
  if (raised) return new Failure(raised === 'timeout' ? 'timeout' : 'raised', error, raised)
  return new Failure(reasonOf((error ?? {}) as DriverError, message), error)
}

function reasonOf({ code, errno, sqlState, fatal, syscall }: DriverError, message: string): FailureReason {
  if (String(code).startsWith('SQLITE_')) return match(SQLITE, `${code} ${message}`)
  if (fatal || syscall || /^(ECONN|EPIPE|ETIMEDOUT|PROTOCOL_)/.test(String(code))) return 'unavailable'
  if (sqlState !== undefined) {
    // The parser gives up on deep nesting with a syntax error.
    if (errno === 1064 && /memory exhausted/.test(message)) return 'tooComplex'
    return MYSQL.find(([numbers]) => numbers.includes(errno as number))?.[1] ?? 'other'
  }
  // PgBouncer reports all of its own errors as protocol violations.
  if (code === '08P01' && !/parameter/.test(message)) return 'unavailable'
  if (code === 'XX000' && /invalid memory alloc/.test(message)) return 'tooLarge'
  if (typeof code === 'string' && /^[0-9A-Z]{5}$/.test(code)) return match(POSTGRES, code)
  return LOST_CONNECTION.test(message) ? 'unavailable' : 'other'
}

function match(rules: [RegExp, FailureReason][], text: string): FailureReason {
  return rules.find(([pattern]) => pattern.test(text))?.[1] ?? 'other'
}
