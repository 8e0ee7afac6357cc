// Estimates MariaDB's memory for a statement. MariaDB reserves memory for each column reference of a SELECT and of its
// subqueries, and counts a subquery again for each that follows it. Level by level that multiplies, to gigabytes that
// it takes before any timeout applies.

/** Measured on 10.11: 40 in a filter, and 85 in a list. */
const BYTES_PER_REFERENCE = 85
const TOKENS = /`[^`]*`|'[^']*'|(\bas )?\((select |with )?|\)|\./g

interface Select {
  references: number
  /** The references of this SELECT's subqueries so far, each counted once. */
  inner: number
  /** The body of a CTE adds nothing to the SELECT around it. */
  readonly isApart: boolean
  parentheses: number
}

/** Roughly the memory that the server needs to prepare a statement, beyond what grows with its length. */
export function bytesToPrepare(statement: string): number {
  const open: Select[] = [{ references: 0, inner: 0, isApart: true, parentheses: 0 }]
  let total = 0
  for (const [token, as, select] of statement.matchAll(TOKENS)) {
    const current = open.at(-1)!
    if (select) open.push({ references: 1, inner: 0, isApart: as !== undefined, parentheses: 0 })
    else if (token === '.') current.references++
    else if (token.endsWith('(')) current.parentheses++
    else if (token === ')' && current.parentheses-- === 0 && open.length > 1) {
      open.pop()
      total += current.references
      if (current.isApart) continue
      const outer = open.at(-1)!
      outer.inner += current.references
      outer.references += outer.inner
    }
  }
  return (total + open[0]!.references) * BYTES_PER_REFERENCE
}

/** Counts the SELECTs. Each may fill a temporary table, and all those tables are kept until the statement ends. */
export function selectsIn(statement: string): number {
  return statement.split('select ').length - 1
}
