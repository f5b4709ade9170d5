import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'

/** An EIP-3668 gateway on loopback that gives every request the same answer. */
export async function startNameGateway(body: unknown, status = 200, headers = {}) {
  const requests: { method?: string; url?: string; body: string }[] = []
  const server = createServer(async (request, response) => {
    const { method, url } = request
    requests.push({ method, url, body: Buffer.concat(await request.toArray()).toString() })
    response.writeHead(status, { 'access-control-allow-origin': '*', ...headers }).end(JSON.stringify(body))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`
  return {
    host,
    url: `http://${host}/{sender}/{data}.json`,
    requests,
    close() {
      server.close()
      server.closeAllConnections()
    },
  }
}
