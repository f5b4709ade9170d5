// What libp2p and the page's client use, and Node 20 lacks. Every file of the packaged command imports this first.
import { installPolyfills } from '../app/compat/polyfills.ts'

installPolyfills()
if (!('navigator' in globalThis)) Object.assign(globalThis, { navigator: { userAgent: 'Node.js/20' } })
