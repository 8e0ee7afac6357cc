import { messageOf } from '../../../errors.js'
import type { TlsMode } from './tls-request.js'

/** How servers and proxies word their refusal of a plaintext login. */
export const TLS_DEMANDED = /\b(SSL|TLS|insecure)\b/i
/** How pg and mysql2 report a server without TLS. */
const TLS_NOT_OFFERED = /does not support (SSL|secure)/

/** Decides whether the connections to one server use TLS. In the mode `allow`, the server's refusal decides. */
export class TlsChoice {
  #isDemanded = false

  constructor(
    private readonly mode: TlsMode,
    /** Whether the server has refused a login that may succeed over TLS. */
    private readonly isRefusal: (error: unknown) => boolean,
  ) {}

  async logIn(attempt: (usesTls: boolean) => Promise<unknown>): Promise<unknown> {
    if (this.mode !== 'allow') return attempt(this.mode !== 'disable')
    let refusal: unknown
    if (!this.#isDemanded) {
      try {
        return await attempt(false)
      } catch (error) {
        if (!this.isRefusal(error)) throw error
        refusal = error
      }
    }
    try {
      await attempt(true)
      this.#isDemanded = true
    } catch (error) {
      if (!TLS_NOT_OFFERED.test(messageOf(error))) throw error
      this.#isDemanded = false
      if (refusal) throw refusal
      // The server has been replaced by one without TLS.
      return attempt(false)
    }
  }
}
