import { explorerPlugin } from '@graphiql/plugin-explorer'
import { GraphiQL } from 'graphiql'
import { useMemo, useState } from 'react'
import { createRoot } from 'react-dom/client'
import type { PageSettings } from '../settings.js'
import { createFetcher, type LastOperation } from './fetcher.js'
import { SqlPanel } from './sql-panel.js'
import { storageFor } from './storage.js'
import 'graphiql/style.css'
import '@graphiql/plugin-explorer/style.css'
import './style.css'

const plugins = [explorerPlugin({ showAttribution: false })]

function App({ settings }: { settings: PageSettings }) {
  const { examples, dialect, introspection } = settings
  const [outcome, setOutcome] = useState<LastOperation>()
  const fetcher = useMemo(() => createFetcher(dialect && setOutcome), [dialect])
  const storage = useMemo(() => storageFor(examples), [examples])
  return (
    <>
      <GraphiQL
        fetcher={fetcher}
        storage={storage}
        plugins={plugins}
        defaultTabs={examples.map((query) => ({ query }))}
        defaultQuery=""
        defaultEditorToolsVisibility={false}
        schema={introspection ? undefined : null}
      >
        <GraphiQL.Logo>Joinery</GraphiQL.Logo>
      </GraphiQL>
      {dialect && <SqlPanel outcome={outcome} dialect={dialect} />}
    </>
  )
}

const root = document.getElementById('root')!
try {
  const settings: PageSettings = await (await fetch('graphiql/settings.json')).json()
  createRoot(root).render(<App settings={settings} />)
} catch (error) {
  root.textContent = `GraphiQL could not read its settings from the server: ${error}`
}
