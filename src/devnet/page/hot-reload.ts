import { join } from 'node:path'
import { createServer, type Plugin } from 'vite'
import { HttpError } from '../http.ts'
import type { Running } from '../supervisor.ts'
import { demoScript, injectDemo } from './demo.ts'
import { answerLocally, type PageSettings } from './server.ts'

/** Adds the local network's `config.json`, demo accounts and faucet to Vite's server. */
function localNetwork(settings: PageSettings, script: string | undefined): Plugin {
  return {
    name: 'hustings:local-network',
    transformIndexHtml: (html) => (script ? injectDemo(html) : html),
    configureServer({ middlewares }) {
      middlewares.use((request, response, next) => {
        if (script && request.url === '/demo.js') {
          response.writeHead(200, { 'content-type': 'text/javascript' }).end(script)
          return
        }
        answerLocally(settings, request, response).then(
          (answered) => answered || next(),
          (error: Error) => response.writeHead(error instanceof HttpError ? error.status : 500).end(error.message),
        )
      })
    },
  }
}

/** Serves the page from the source in `settings.site`, and updates open pages when a file changes. */
export async function serveWithHotReload(settings: PageSettings): Promise<Running> {
  const vite = await createServer({
    root: settings.site,
    cacheDir: join(settings.site, '.cache/vite'),
    logLevel: 'warn',
    clearScreen: false,
    plugins: [localNetwork(settings, settings.demo && (await demoScript(settings.demo)))],
    server: { host: '127.0.0.1', port: settings.port, strictPort: true, watch: { ignored: ['**/.devnet/**'] } },
    // Vite does not look into workers by itself, and would reload the page on meeting their libraries.
    optimizeDeps: { entries: ['index.html', 'src/**/*worker.ts'] },
  })
  await vite.listen()
  return { stop: () => vite.close() }
}
