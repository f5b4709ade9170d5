// What `npm run dev` runs: the local network of `npm start`, with the page served from its source.
import { resolve } from 'node:path'
import { readStartOptions } from '../../cli/start.ts'
import { runAtPrompt } from '../prompt.ts'
import { serveWithHotReload } from './hot-reload.ts'

const site = resolve(import.meta.dirname, '../../..')
await runAtPrompt({ ...readStartOptions(process.argv.slice(2)), site, servePage: serveWithHotReload })
