// `increment`. The rows are locked, so the sum is worked out here, and then written like any other value.
import { badInput } from '../../errors.js'
import type { Field } from '../../model/model.js'
import { addDecimals } from '../../values/decimal.js'
import { Changes } from '../changes.js'
import type { Input } from '../rows.js'
import type { Transaction } from '../transaction.js'

/** The amounts that are not null. */
export function amountsOf(increment: Input | null | undefined, input: Input): Input {
  const amounts = Object.entries(increment ?? {}).filter(([, amount]) => amount !== null)
  const twice = amounts.find(([name]) => Object.hasOwn(input, name))
  if (twice) throw badInput(`${twice[0]} is both in input and in increment.`)
  return Object.fromEntries(amounts)
}

/** The sum, as a client would give it. */
export function sumOf(tx: Transaction, field: Field, present: unknown, amount: unknown): unknown {
  const exact =
    field.stored!.type.kind === 'float'
      ? String(Number(present ?? 0) + Number(amount))
      : addDecimals(present ?? 0, amount)
  const sum = typeof amount === 'number' && field.scalar !== 'Decimal' ? Number(exact) : exact
  const at = `increment.${field.name}`
  try {
    if (exact === undefined || (field.scalar === 'Int' && sum !== (Number(sum) | 0))) throw new RangeError()
    new Changes(tx.state.runtime.engine).field(field, sum, at)
  } catch {
    // The usual message quotes the value, which would tell the stored one.
    throw badInput(`${at} gives a sum that the field cannot hold.`)
  }
  return sum
}
