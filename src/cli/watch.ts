import { statSync } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import { attempt } from '../util/attempt.js'

const INTERVAL_MS = 200

/**
 * Calls `onEdit` when the files, or the list of them, have changed and come to rest. It polls, because file events
 * miss editors that save by renaming, new folders under a glob, and volumes mounted into a container.
 */
export async function watch(
  files: () => Promise<readonly string[]>,
  onEdit: () => Promise<void>,
): Promise<{ stop(): void }> {
  let loaded = stamps(await files())
  let previous = loaded
  let stopped = false

  async function poll(): Promise<void> {
    if (stopped) return
    const current = stamps(await files())
    if (isDeepStrictEqual(current, previous) && !isDeepStrictEqual(current, loaded)) {
      await onEdit()
      // The edit may have brought in more files. The others keep their stamps, in case they changed meanwhile.
      loaded = new Map([...stamps(await files())].map(([file, stamp]) => [file, current.get(file) ?? stamp]))
    }
    previous = current
    setTimeout(poll, INTERVAL_MS).unref()
  }

  void poll()
  return { stop: () => (stopped = true) }
}

function stamps(files: readonly string[]): Map<string, string> {
  return new Map(files.map((file) => [file, stampOf(file)]))
}

function stampOf(file: string): string {
  const stats = attempt(() => statSync(file))
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : 'missing'
}
