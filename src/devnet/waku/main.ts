// The entry of a service node's process.
import { runAsChild } from '../child.ts'
import { serve } from './server.ts'

runAsChild({ start: serve, stop: () => process.exit(0) })
