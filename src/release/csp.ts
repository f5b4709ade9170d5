import { createHash } from 'node:crypto'
import type { Plugin } from 'vite'

const policy = {
  'default-src': "'none'",
  // WebAssembly checks the signatures. This keyword allows compiling it, and no eval of JavaScript.
  'script-src': "'self' 'wasm-unsafe-eval'",
  'worker-src': "'self'",
  'style-src': "'self'",
  'img-src': "'self' data:",
  'manifest-src': "'self'",
  // RPCs and nodes are named after the build, in config.json or by the user, so only their schemes can be fixed.
  'connect-src': "'self' https: wss: http://localhost:* http://127.0.0.1:* ws://localhost:* ws://127.0.0.1:*",
  'base-uri': "'none'",
  'form-action': "'none'",
}

/** Allows each script that the build has put into the page, by its hash, and no other inline script. */
function policyFor(html: string): string {
  const hashes = [...html.matchAll(/<script>(.*?)<\/script>/gs)].map(
    ([, code = '']) => `'sha256-${createHash('sha256').update(code).digest('base64')}'`,
  )
  return Object.entries({ ...policy, 'script-src': [policy['script-src'], ...hashes].join(' ') })
    .map((directive) => directive.join(' '))
    .join('; ')
}

/** Puts the policy into the page itself, because a gateway decides the headers. */
export function contentSecurityPolicy(): Plugin {
  return {
    name: 'hustings:csp',
    apply: 'build',
    transformIndexHtml: {
      order: 'post',
      handler(html) {
        const tag = `<meta http-equiv="Content-Security-Policy" content="${policyFor(html)}" />`
        return html.replace(/<meta charset=.*?>/, `$&\n    ${tag}`)
      },
    },
  }
}
