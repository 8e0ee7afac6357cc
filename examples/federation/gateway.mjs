// Composes running subgraphs, and serves the supergraph: node gateway.mjs NAME=URL...
import { composeServices } from '@apollo/composition'
import { ApolloGateway } from '@apollo/gateway'
import { ApolloServer } from '@apollo/server'
import {
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled'
import { startStandaloneServer } from '@apollo/server/standalone'
import { parse } from 'graphql'

// Otherwise a new ApolloGateway asks cloud metadata services where it runs, and reports to Apollo.
process.env.APOLLO_TELEMETRY_DISABLED = 'true'

async function subgraph(argument) {
  const [, name, url] = /^(.*?)=(.*)$/.exec(argument)
  const body = JSON.stringify({ query: '{ _service { sdl } }' })
  const response = await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
  return { name, url, typeDefs: parse((await response.json()).data._service.sdl) }
}

const { errors, supergraphSdl } = composeServices(await Promise.all(process.argv.slice(2).map(subgraph)))
if (errors) throw new Error(errors.map(({ message }) => message).join('\n'))

const server = new ApolloServer({
  gateway: new ApolloGateway({ supergraphSdl }),
  plugins: [
    ApolloServerPluginLandingPageDisabled(),
    ApolloServerPluginSchemaReportingDisabled(),
    ApolloServerPluginUsageReportingDisabled(),
  ],
})
const { url } = await startStandaloneServer(server, {
  listen: { host: '127.0.0.1', port: Number(process.env.PORT ?? 4000) },
})
console.log(`The supergraph is at ${url}`)
