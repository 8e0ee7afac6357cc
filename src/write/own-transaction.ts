import type { JoineryTransaction } from '../config/write-rules.js'
import { clientError } from '../execute/client-errors.js'
import type { RequestState } from '../execute/request-state.js'
import { withHandle } from './handle.js'
import { transact } from './transact.js'

/** `joinery.transaction` and `gateway.transaction`. */
export async function ownTransaction<T>(
  state: RequestState,
  work: (tx: JoineryTransaction) => T | Promise<T>,
): Promise<T> {
  state.primary = true
  try {
    return await transact(state, (tx) => withHandle(tx, work))
  } catch (error) {
    throw clientError(error, state.runtime.limits)
  }
}
