import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import type { AddressInfo } from 'node:net'
import { dirname, extname, join } from 'node:path'

const types = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
}
const ipfsCar = join(dirname(createRequire(import.meta.url).resolve('ipfs-car')), 'bin.js')

/** Serves a CAR file as an IPFS gateway does, by path and by subdomain, with another `config.json`. It sets no policy. */
export async function startGateway(car: string, config: unknown) {
  const run = (...args: string[]) => execFileSync(process.execPath, [ipfsCar, ...args], { encoding: 'utf8' }).trim()
  const cid = run('roots', car)
  const folder = `${car}.unpacked`
  run('unpack', car, '--output', folder)
  const ownFiles = new Map([
    ['config.json', JSON.stringify(config)],
    // A test may register this, to stand for a gateway that is itself a service worker.
    ['gateway-worker.js', "addEventListener('fetch', (event) => event.respondWith(fetch(event.request)))"],
  ])

  const server = createServer(async (request, response) => {
    const root = request.headers.host!.startsWith(`${cid}.ipfs.`) ? '/' : `/ipfs/${cid}/`
    const { pathname } = new URL(request.url!, 'http://gateway')
    const file = pathname.startsWith(root) ? pathname.slice(root.length) || 'index.html' : 'outside the site'
    const body = ownFiles.get(file) ?? (await readFile(join(folder, file)).catch(() => undefined))
    response.writeHead(body ? 200 : 404, {
      'content-type': types[extname(file)] ?? 'application/json',
      'cache-control': 'no-store',
    })
    response.end(body)
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  return {
    cid,
    byPath: `http://localhost:${port}/ipfs/${cid}/`,
    bySubdomain: `http://${cid}.ipfs.localhost:${port}/`,
    stop() {
      server.close()
      server.closeAllConnections()
    },
  }
}
