import { setImmediate } from 'node:timers/promises'

/** The messages of the warnings that Joinery emits during `work`. */
export async function warningsOf(work) {
  const messages = []
  const note = ({ name, message }) => name === 'JoineryWarning' && messages.push(message)
  // Node emits a warning on the next tick.
  await setImmediate()
  process.on('warning', note)
  try {
    await work()
    await setImmediate()
  } finally {
    process.off('warning', note)
  }
  return messages
}
