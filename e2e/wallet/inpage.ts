// Runs in the page before its own scripts, as an extension's content script would.
import { initializeProvider } from '@metamask/providers/initializeInpageProvider'
import { Duplex } from 'readable-stream'

export interface InpageOptions {
  /** The name of the binding that reaches the wallet in Node. */
  binding: string
  /** Absent for a wallet from before EIP-6963. */
  info?: { uuid: string; name: string; icon: string; rdns: string }
}

export function inject({ binding, info }: InpageOptions): void {
  const stream = new Duplex({
    objectMode: true,
    read() {},
    write(request: unknown, _encoding: string, done: () => void) {
      // JSON, as over an extension's port: a bigint in a request fails here too.
      Reflect.get(window, binding)(JSON.stringify(request)).then((response: unknown) => stream.push(response))
      done()
    },
  })
  window.addEventListener(binding, (event) => stream.push((event as CustomEvent).detail))
  initializeProvider({
    connectionStream: stream,
    providerInfo: info,
    shouldSendMetadata: false,
    shouldAnnounceCaip294: false,
  })
}
