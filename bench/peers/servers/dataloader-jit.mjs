import { useGraphQlJit } from '@envelop/graphql-jit'
import { schema } from './loader-schema.mjs'
import { serveWithYoga } from './yoga.mjs'

serveWithYoga(schema, [useGraphQlJit()])
