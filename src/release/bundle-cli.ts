import { fileURLToPath } from 'node:url'
import { build } from 'vite'

const path = (relative: string): string => fileURLToPath(new URL(`../../${relative}`, import.meta.url))

/** libp2p needs this, and Node 20 lacks it. It heads every file, so it runs whichever loads first. */
const node20 = `Promise.withResolvers ??= () => {
  const parts = {}
  parts.promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }))
  return parts
};`

// The `hustings` command, with everything that it imports, so that the package depends on anvil alone.
await build({
  configFile: false,
  logLevel: 'warn',
  publicDir: false,
  ssr: { noExternal: true, external: ['bufferutil', 'utf-8-validate'] },
  build: {
    ssr: true,
    target: 'node20',
    outDir: path('lib/devnet'),
    emptyOutDir: true,
    rolldownOptions: {
      input: {
        cli: path('src/cli/main.ts'),
        waku: path('src/devnet/waku/main.ts'),
        anvil: path('src/devnet/anvil-main.ts'),
      },
      output: { chunkFileNames: '[name]-[hash].js', banner: node20 },
    },
  },
})
