import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { Running } from './supervisor.ts'

/** Thrown by a handler to answer with this status and message. */
export class HttpError extends Error {
  readonly status: number

  constructor(status: number, message: string) {
    super(message)
    this.status = status
  }
}

export async function listen(
  port: number,
  handle: (request: IncomingMessage, response: ServerResponse) => Promise<void>,
): Promise<Running> {
  const server = createServer({ keepAliveTimeout: 120_000 }, (request, response) => {
    handle(request, response).catch((error: Error) => {
      if (response.headersSent) return void response.destroy()
      response.writeHead(error instanceof HttpError ? error.status : 500, {
        'content-type': 'text/plain; charset=utf-8',
      })
      response.end(error.message)
    })
  })
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return {
    async stop() {
      const closed = once(server.close(), 'close')
      server.closeAllConnections()
      await closed
    },
  }
}

export async function readJson(request: IncomingMessage, mostBytes: number): Promise<unknown> {
  const chunks: Buffer[] = []
  let size = 0
  // The rest of a long body is read and dropped: a client that is cut off would never see the answer.
  for await (const chunk of request as AsyncIterable<Buffer>)
    if ((size += chunk.length) <= mostBytes) chunks.push(chunk)
  if (size > mostBytes) throw new HttpError(413, `The request is longer than ${mostBytes} bytes.`)
  try {
    return JSON.parse(Buffer.concat(chunks).toString())
  } catch {
    throw new HttpError(400, 'The request is not JSON.')
  }
}

export function sendJson(response: ServerResponse, json: string, status = 200): void {
  response.writeHead(status, { 'content-type': 'application/json', 'cache-control': 'no-store' }).end(json)
}
