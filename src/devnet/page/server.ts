import { readFile } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { extname, join, resolve, sep } from 'node:path'
import type { DevnetConfig } from '../config.ts'
import { HttpError, listen, sendJson } from '../http.ts'
import { assertBuilt } from '../site.ts'
import type { Running } from '../supervisor.ts'
import { answerDemoPost, demoScript, injectDemo, type Demo } from './demo.ts'

const mediaTypes: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.mjs': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.json': 'application/json',
  '.map': 'application/json',
  '.webmanifest': 'application/manifest+json',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.ico': 'image/x-icon',
}

function requestedPath(url: string): string {
  try {
    const path = decodeURIComponent(url.replace(/\?.*/s, ''))
    return path.endsWith('/') ? `${path}index.html` : path
  } catch {
    throw new HttpError(400, 'The address is damaged.')
  }
}

export interface PageSettings {
  port: number
  site: string
  config: DevnetConfig
  demo?: Demo
}

/** Answers the requests that belong to the local network and not to the site, and tells whether this was one. */
export async function answerLocally(
  { config, demo }: PageSettings,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<boolean> {
  const path = requestedPath(request.url ?? '/')
  if (demo && request.method === 'POST') {
    sendJson(response, await answerDemoPost(demo, path, request))
  } else if (request.method !== 'GET' && request.method !== 'HEAD') {
    throw new HttpError(405, 'This server only serves files.')
  } else if (path === '/config.json') {
    sendJson(response, JSON.stringify(config, null, 2))
  } else {
    return false
  }
  return true
}

/** Serves the built page as a static host would, with the local network's `config.json` in place of its own. */
export async function startPage(settings: PageSettings): Promise<Running> {
  const { port, demo } = settings
  const site = resolve(settings.site)
  assertBuilt(site)
  const script = demo && (await demoScript(demo))

  async function content(path: string): Promise<Buffer | string> {
    if (script && path === '/demo.js') return script
    const file = join(site, path)
    const bytes = file.startsWith(site + sep) ? await readFile(file).catch(() => undefined) : undefined
    if (!bytes) throw new HttpError(404, 'There is no such file.')
    return demo && path === '/index.html' ? injectDemo(bytes.toString()) : bytes
  }

  return listen(port, async (request, response) => {
    if (await answerLocally(settings, request, response)) return
    const path = requestedPath(request.url ?? '/')
    const body = await content(path)
    response.writeHead(200, {
      'content-type': mediaTypes[extname(path)] ?? 'application/octet-stream',
      'content-length': Buffer.byteLength(body),
      // Vite puts a hash of the content into every name under assets.
      'cache-control': path.startsWith('/assets/') ? 'max-age=31536000, immutable' : 'no-cache',
      'x-content-type-options': 'nosniff',
    })
    response.end(body)
  })
}
