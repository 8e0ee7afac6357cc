// What to try when a statement passes one of the engine's limits: the strategies in their order, and the one retry loop.
import { Failure } from '../../failure.js'

/** How a selection is turned into statements. */
export interface Strategy {
  /** What is left to the loaders. `never` is for a statement that has no loaders behind it. */
  readonly split: 'none' | 'relations' | 'columns' | 'never'
  /** Derived tables are CTEs, which MariaDB prepares in less memory. */
  readonly derivedAsCte?: boolean
  /** Walks use no path column or closure table, for which each would repeat its origins' query twice. */
  readonly forceRecursion?: boolean
  /** Long texts are sorted by all of their length. */
  readonly wideSorts?: boolean
  /** Large filters and orders are answered first, by statements of their own. */
  readonly prefetch?: boolean
  /** A decorrelated table is computed for all rows of its origin's table, instead of repeating a long query. */
  readonly seedFromFullTable?: boolean
  /** Long chains are prefetched too, a hop at a time. */
  readonly prefetchChains?: boolean
  /** Why this is not the first strategy, for `explain`. */
  readonly reason?: string
}

export const ONE_STATEMENT: Strategy = { split: 'none' }

interface Fallback {
  /** `compile` only rewrites the SQL of the same plan. `plan` starts again from the selection. */
  readonly stage: 'compile' | 'plan'
  /** The change to make, or nothing if this fallback does not apply. */
  change(present: Strategy, failure: Failure): Partial<Strategy> | false | undefined
}

/** After a failure, the first fallback that applies is added to the present strategy. */
const FALLBACKS: readonly Fallback[] = [
  { stage: 'compile', change: (s, { detail }) => detail === 'memory' && !s.derivedAsCte && { derivedAsCte: true } },
  {
    stage: 'compile',
    change: (s, { detail }) => detail === 'selects' && !s.forceRecursion && { forceRecursion: true },
  },
  { stage: 'plan', change: (s, { detail }) => detail === 'longSort' && !s.wideSorts && { wideSorts: true } },
  {
    stage: 'plan',
    // Too many parameters come from filters, and planning those again for each split would take seconds.
    change: ({ split, prefetch }, { reason, detail }) =>
      reason === 'tooComplex' &&
      !prefetch &&
      (split === 'columns' || split === 'never' || detail === 'parameters') && {
        prefetch: true,
        split: split === 'never' ? split : 'none',
      },
  },
  { stage: 'plan', change: (s) => s.split === 'none' && { split: 'relations' } },
  { stage: 'plan', change: (s) => s.split === 'relations' && { split: 'columns' } },
  { stage: 'plan', change: (s, f) => f.reason === 'tooComplex' && !s.seedFromFullTable && { seedFromFullTable: true } },
  { stage: 'plan', change: (s, f) => f.reason === 'tooComplex' && !s.prefetchChains && { prefetchChains: true } },
]

/** Whether smaller statements may get the answer that this one could not. */
export function isOversize(error: unknown): error is Failure {
  return error instanceof Failure && (error.reason === 'tooComplex' || error.reason === 'truncated')
}

export function reasonToSplit({ reason, detail }: Failure): string {
  if (detail === 'longSort') return 'A text was longer than the database sorts by default.'
  if (reason === 'raised') return 'One of the fields failed the statement that they shared.'
  return reason === 'truncated'
    ? "The result passed the database's max_allowed_packet."
    : "The statement passed the database's own limits."
}

interface RetryOptions<T> {
  readonly stage?: Fallback['stage']
  /**
   * Called before any fallback. It may answer in another way, such as by dividing the work, or throw to end the
   * retries.
   */
  instead?(error: unknown, strategy: Strategy): T | undefined
}

/** Runs `attempt`, which may be async, under one strategy after another until the engine manages the statement. */
export function retrying<T>(strategy: Strategy, attempt: (strategy: Strategy) => T, options: RetryOptions<T> = {}): T {
  const recover = (error: unknown): T => {
    const answer = options.instead?.(error, strategy)
    if (answer !== undefined) return answer
    if (!isOversize(error)) throw error
    for (const { stage, change } of FALLBACKS) {
      const changed = stage === (options.stage ?? 'plan') && change(strategy, error)
      if (changed) return retrying({ ...strategy, ...changed, reason: reasonToSplit(error) }, attempt, options)
    }
    throw error
  }
  try {
    const result = attempt(strategy)
    return result instanceof Promise ? (result.catch(recover) as T) : result
  } catch (error) {
    return recover(error)
  }
}
