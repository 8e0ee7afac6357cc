import type { EngineName } from '../catalog.js'
import type { StatementEvent } from '../config/types.js'
import { Failure } from '../failure.js'
import { fromNearest } from '../util/installed.js'

interface Span {
  setStatus(status: { code: number; message?: string }): void
  end(): void
}
interface Tracer {
  startSpan(name: string, options: { kind: number; attributes: Record<string, string> }): Span
}

/** Runs a statement and reports it. */
export type Observer = <T>(sql: string, run: () => Promise<T>) => Promise<T>

/** Where OpenTelemetry's name for an engine differs from Joinery's. */
const TELEMETRY_NAMES: Partial<Record<EngineName, string>> = { postgres: 'postgresql' }
const SPAN_KIND_CLIENT = 2
const SPAN_STATUS_ERROR = 2

/** Reports each statement to `onStatement`, and as a span where the application has OpenTelemetry's API installed. */
export function createObserver(engine: EngineName, onStatement?: (event: StatementEvent) => void): Observer {
  const tracer = findTracer()
  if (!tracer && !onStatement) return (_sql, run) => run()
  const system = TELEMETRY_NAMES[engine] ?? engine

  return async (sql, run) => {
    const attributes = { 'db.system.name': system, 'db.query.text': sql }
    const span = tracer?.startSpan('joinery.statement', { kind: SPAN_KIND_CLIENT, attributes })
    const started = performance.now()
    let error: unknown
    try {
      return await run()
    } catch (thrown) {
      error = thrown instanceof Failure && thrown.cause instanceof Error ? thrown.cause : thrown
      span?.setStatus({ code: SPAN_STATUS_ERROR, message: thrown instanceof Failure ? thrown.reason : undefined })
      throw thrown
    } finally {
      span?.end()
      try {
        onStatement?.({ sql, duration: performance.now() - started, ...(error !== undefined && { error }) })
      } catch (thrown) {
        console.error('joinery: onStatement threw, and the request went on.', thrown)
      }
    }
  }
}

function findTracer(): Tracer | undefined {
  return fromNearest((require) => require('@opentelemetry/api').trace.getTracer('graphql-joinery'))
}
