import { useGraphQlJit } from '@envelop/graphql-jit'
import { serveApplication } from './application.mjs'
import { schemaWith } from './loader-schema.mjs'
import { GUARDED_TABLES } from './viewer.mjs'

const visible = Object.fromEntries(GUARDED_TABLES.map((table) => [table, 'id <> :hidden']))
serveApplication(schemaWith(visible), useGraphQlJit())
