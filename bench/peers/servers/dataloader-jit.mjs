import { useGraphQlJit } from '@envelop/graphql-jit'
import { schemaWith } from './loader-schema.mjs'
import { serveWithYoga } from './yoga.mjs'

serveWithYoga(schemaWith(), [useGraphQlJit()])
