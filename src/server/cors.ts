import { getCORSHeadersByRequestAndOptions } from '@whatwg-node/server'
import type { Config } from '../config/types.js'

type Options = Parameters<typeof getCORSHeadersByRequestAndOptions>[1]

/**
 * The config's CORS options for one request. Yoga refuses an origin that is not on its list by allowing `null`, which is
 * the origin of any site's sandboxed frame.
 */
export async function corsOptions({ cors = false }: Config, request: Request): Promise<Options> {
  const options = typeof cors === 'function' ? await cors(request) : cors === true ? {} : cors
  const listed = options ? options.origin : undefined
  const isUnlisted = Array.isArray(listed) && listed.length > 0 && !listed.includes('null') && !listed.includes('*')
  return isUnlisted && request.headers.get('origin') === 'null' ? false : options
}

/** The headers that Yoga would add to a response. */
export async function corsHeaders(config: Config, request: Request): Promise<Record<string, string> | null> {
  return getCORSHeadersByRequestAndOptions(request, await corsOptions(config, request))
}
