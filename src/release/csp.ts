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

/** Puts the policy into the page itself, because a gateway decides the headers. */
export function contentSecurityPolicy(): Plugin {
  const content = Object.entries(policy)
    .map((directive) => directive.join(' '))
    .join('; ')
  const tag = `<meta http-equiv="Content-Security-Policy" content="${content}" />`
  return {
    name: 'hustings:csp',
    apply: 'build',
    transformIndexHtml: (html) => html.replace(/<meta charset=.*?>/, `$&\n    ${tag}`),
  }
}
