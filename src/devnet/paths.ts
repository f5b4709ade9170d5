import { fileURLToPath } from 'node:url'

// Every path that changes when this folder is bundled is here.
const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

/** The package has this folder as JavaScript in `lib/devnet`, which is as deep as `src/devnet`. */
const bundled = !import.meta.url.endsWith('.ts')

export const paths = {
  wakuEntry: beside(bundled ? './waku.js' : './waku/main.ts'),
  anvilEntry: beside(bundled ? './anvil.js' : './anvil-main.ts'),
  site: beside('../../dist'),
  manifest: beside('../../package.json'),
}
