// Any graphql-js server can serve `gateway.schema`.
import { ApolloServer } from '@apollo/server'
import { startStandaloneServer } from '@apollo/server/standalone'
import { type Config, createGateway } from 'graphql-joinery'
import { type ShopContext, shopContext } from './shop.js'

export async function startApollo(config: Config<ShopContext>, port: number) {
  const gateway = await createGateway(config)
  const server = new ApolloServer<ShopContext>({
    schema: gateway.schema,
    plugins: [{ serverWillStart: async () => ({ serverWillStop: () => gateway.close() }) }],
  })
  const { url } = await startStandaloneServer(server, {
    listen: { host: '127.0.0.1', port },
    context: async ({ req }) => shopContext({ get: (name) => req.headers[name]?.toString() }),
  })
  return { url, server }
}
