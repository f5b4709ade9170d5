import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, type Plugin } from 'vite'
import { listPolyfills } from '../../app/compat/polyfills.ts'
import { listFiles } from '../files.ts'
import { findUnsupported } from './check.ts'
import { listMissingApis, oldestSafari } from './missing-apis.ts'

const entry = fileURLToPath(new URL('../../app/compat/main.ts', import.meta.url))

let compatScript: Promise<{ name: string; code: string }> | undefined

/** `app/compat/main.ts` as one script, in syntax that a browser of 2016 can read. */
function buildCompatScript(): Promise<{ name: string; code: string }> {
  return (compatScript ??= build({
    configFile: false,
    logLevel: 'error',
    publicDir: false,
    build: { write: false, target: 'es2015', lib: { entry, name: 'compat', formats: ['iife'] } },
  }).then((result) => {
    const [built] = [result].flat()
    if (!built || !('output' in built)) throw new Error('The polyfills did not build.')
    const { code } = built.output[0]
    return { name: `compat-${createHash('sha256').update(code).digest('hex').slice(0, 8)}.js`, code }
  }))
}

/**
 * Loads the script only in a browser that lacks one of its methods, which keeps it off the first screen of the rest.
 * A tag that is written during parsing runs before the page's module, as one that is added later might not.
 */
function loaderScript(name: string): string {
  const methods = listPolyfills().flatMap(([owner, target, added]) => {
    const path = typeof target === 'function' ? owner : `${owner}.prototype`
    return Object.keys(added).map((key) => `${path}.${key}`)
  })
  const tag = `<script defer src="./assets/${name}"><\\/script>`
  return `if(!self.Iterator||![${methods.join()}].every(Boolean))document.write('${tag}')`
}

/** Makes each worker load the polyfills first. An import runs before the worker's other chunks, as inlined code would not. */
function workerPolyfills(): Plugin {
  return {
    name: 'hustings:worker-polyfills',
    async renderChunk(code, { isEntry }) {
      return isEntry ? `import './${(await buildCompatScript()).name}';${code}` : null
    },
  }
}

/** Compiles for the oldest Safari, adds the polyfills, and fails the build if any script needs more than that. */
export function browserSupport(): Plugin {
  return {
    name: 'hustings:browser-support',
    apply: 'build',
    config: () => ({
      build: { target: [`safari${oldestSafari}`, `ios${oldestSafari}`, 'chrome111', 'firefox119'] },
      worker: { plugins: () => [workerPolyfills()] },
    }),
    async generateBundle() {
      const { name, code } = await buildCompatScript()
      this.emitFile({ type: 'asset', fileName: `assets/${name}`, source: code })
    },
    async transformIndexHtml(html) {
      const loader = loaderScript((await buildCompatScript()).name)
      return html.replace('<script type="module"', `<script>${loader}</script>\n    $&`)
    },
    writeBundle: {
      // The service worker is written last of all.
      order: 'post',
      sequential: true,
      async handler({ dir = 'dist' }) {
        const compat = await buildCompatScript()
        const added = listPolyfills().flatMap(([owner, , methods]) =>
          Object.keys(methods).map((key) => `${owner}.${key}`),
        )
        const scripts = listFiles(dir)
          .filter((name) => name.endsWith('.js') && !name.endsWith(compat.name))
          .map((name) => ({
            name,
            code: readFileSync(join(dir, name), 'utf8'),
            polyfilled: new Set(name.startsWith('assets/') ? added : []),
          }))
        const problems = findUnsupported(scripts, listMissingApis())
        if (problems.length === 0) return
        const advice = 'Use something older, test for it first, or add it to src/app/compat/polyfills.ts.'
        this.error(`Safari ${oldestSafari} could not run this build. ${advice}\n${problems.join('\n')}`)
      },
    },
  }
}
