import { fileURLToPath } from 'node:url'

// Every path that changes when this folder is bundled is here.
const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

export const paths = {
  wakuEntry: beside('./waku/main.ts'),
  anvilEntry: beside('./anvil-main.ts'),
  site: beside('../../dist'),
  manifest: beside('../../package.json'),
}
