import { fileURLToPath } from 'node:url'
import { build } from 'vite'

const path = (relative: string): string => fileURLToPath(new URL(`../../${relative}`, import.meta.url))

// The `hustings` command, with everything that it imports, so that the package depends on anvil alone.
// An argument names another folder to build it in, which is emptied first.
await build({
  configFile: false,
  logLevel: 'warn',
  publicDir: false,
  ssr: { noExternal: true, external: ['bufferutil', 'utf-8-validate'] },
  build: {
    ssr: true,
    target: 'node20',
    outDir: process.argv[2] ?? path('lib/devnet'),
    emptyOutDir: true,
    rolldownOptions: {
      input: {
        cli: path('src/cli/main.ts'),
        waku: path('src/devnet/waku/main.ts'),
        anvil: path('src/devnet/anvil-main.ts'),
        node20: path('src/release/node20.ts'),
      },
      output: {
        chunkFileNames: '[name]-[hash].js',
        banner: ({ name }) => (name === 'node20' ? '' : "import './node20.js';"),
      },
    },
  },
})
