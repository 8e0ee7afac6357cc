// limits.requestBytes. Yoga's own limit pipes every body through a stream, which a subscription holds for as long as it lasts.
import { GraphQLError } from 'graphql'
import type { Plugin } from 'graphql-yoga'

const tooLarge = () =>
  new GraphQLError('Request body too large', {
    extensions: { code: 'REQUEST_ENTITY_TOO_LARGE', http: { status: 413 } },
  })

/** It must follow every plugin that sets a parser. */
export function limitBody(limit: number): Plugin {
  return {
    onRequestParse({ request: { headers }, requestParser, setRequestParser, fetchAPI }) {
      const length = Number(headers.get('content-length') ?? Number.NaN)
      if (length > limit) throw tooLarge()
      // Node reads no more than the declared length, but a plugin may decompress that.
      if (!requestParser || (length >= 0 && !headers.has('content-encoding'))) return
      setRequestParser(async (request) => {
        const { url, method, signal, body } = request
        if (!body) return requestParser(request)
        const reader = body.getReader()
        const chunks: Uint8Array[] = []
        for (let bytes = 0, read = await reader.read(); !read.done; read = await reader.read()) {
          bytes += read.value.byteLength
          if (bytes > limit) throw tooLarge()
          chunks.push(read.value)
        }
        return requestParser(new fetchAPI.Request(url, { method, headers, signal, body: Buffer.concat(chunks) }))
      })
    },
  }
}
