/** The result of `work`, or undefined if it throws. For callers to whom the reason makes no difference. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}
