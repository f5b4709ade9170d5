import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { delimiter, join } from 'node:path'

/** One tab of a real browser. Elements are named by XPath. Each call tries once, and throws if it cannot. */
export interface Driver {
  name: string
  go(url: string): Promise<unknown>
  reload(): Promise<unknown>
  click(xpath: string): Promise<unknown>
  type(xpath: string, text: string): Promise<unknown>
  evaluate<T>(expression: string): Promise<T>
  close(): Promise<unknown>
}

export function findProgram(...names: string[]): string {
  const folders = (process.env.PATH ?? '').split(delimiter)
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
  if (found) return found
  throw new Error(`${names[0]} is not installed. On Debian: apt-get install firefox-esr webkit2gtk-driver xvfb xauth`)
}

/** A proxy that hangs up on everything. The browsers send it whatever is not for loopback, so none of that leaves. */
export async function startDeadEnd() {
  const server = createServer((socket) => socket.destroy())
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return { port: (server.address() as AddressInfo).port, close: () => new Promise((done) => server.close(done)) }
}
