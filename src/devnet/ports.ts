import { randomInt } from 'node:crypto'
import { createServer } from 'node:net'

const fixed = { page: 5173, chain: 8545, rpc1: 8546, rpc2: 8547, waku1: 8548, waku2: 8549, beacon: 8550 }
export type Ports = typeof fixed

function isTakenOn(host: string, port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer()
    server.once('error', (error: NodeJS.ErrnoException) => resolve(error.code === 'EADDRINUSE'))
    server.listen(port, host, () => server.close(() => resolve(false)))
  })
}

/** A browser tries ::1 first for `localhost`, so a server there would answer in the page's place. */
async function isTaken(name: string, port: number): Promise<boolean> {
  return (await isTakenOn('127.0.0.1', port)) || (name === 'page' && (await isTakenOn('::1', port)))
}

export async function assertFree(name: string, port: number): Promise<void> {
  if (!(await isTaken(name, port))) return
  const otherwise = name === 'page' ? ', or choose another with --port' : ''
  throw new Error(`Port ${port}, which ${name} needs, is taken. Stop the program that uses it${otherwise}.`)
}

export async function choosePorts(kind: 'fixed' | 'free', page?: number): Promise<Ports> {
  const ports = { ...fixed }
  if (kind === 'free') {
    for (const name of Object.keys(ports) as (keyof Ports)[]) {
      // Below the range of outgoing connections, one of which could take the port while its service is off.
      let port
      do port = randomInt(11_000, 32_000)
      while (Object.values(ports).includes(port) || (await isTaken(name, port)))
      ports[name] = port
    }
  }
  const rival = Object.entries(ports).find(([name, port]) => name !== 'page' && port === page)
  if (rival) throw new Error(`Port ${page} belongs to ${rival[0]}. Choose another for the page.`)
  return { ...ports, page: page ?? ports.page }
}
