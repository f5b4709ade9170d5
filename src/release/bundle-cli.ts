import { fileURLToPath } from 'node:url'
import { build } from 'vite'

const path = (relative: string): string => fileURLToPath(new URL(`../../${relative}`, import.meta.url))

/** What libp2p and the page's client use, and Node 20 lacks. It heads every file, so it runs whichever loads first. */
const node20 = `Promise.withResolvers ??= () => {
  const parts = {}
  parts.promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }))
  return parts
};
Map.groupBy ??= (items, keyOf) => {
  const groups = new Map()
  let index = 0
  for (const item of items) {
    const key = keyOf(item, index++)
    if (groups.has(key)) groups.get(key).push(item)
    else groups.set(key, [item])
  }
  return groups
};
Object.groupBy ??= (items, keyOf) => Object.assign(Object.create(null), Object.fromEntries(Map.groupBy(items, keyOf)));
globalThis.navigator ??= { userAgent: 'Node.js/20' };`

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
      },
      output: { chunkFileNames: '[name]-[hash].js', banner: node20 },
    },
  },
})
