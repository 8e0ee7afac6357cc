// Logs, metrics and traces of the statements that Joinery runs.
import { trace } from '@opentelemetry/api'
import { BasicTracerProvider, SimpleSpanProcessor, type SpanExporter } from '@opentelemetry/sdk-trace-base'
import { type Config, createGateway } from 'graphql-joinery'

/** Joinery needs no setting for this: it reports to whichever provider is registered. */
export function startTracing(exporter: SpanExporter): void {
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }))
}

export async function observedGateway(config: Config, log: (line: string) => void) {
  const metrics = { statements: 0, failures: 0, milliseconds: 0 }
  const gateway = await createGateway({
    ...config,
    onStatement({ sql, duration, error }) {
      metrics.statements++
      metrics.milliseconds += duration
      if (!error) return
      metrics.failures++
      log(`${error} in ${sql}`)
    },
  })
  return { gateway, metrics }
}
