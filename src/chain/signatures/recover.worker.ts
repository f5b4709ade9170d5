import { expose } from 'comlink'
import { recoverChunk } from './recover-chunk.ts'
import { loadRecoverer } from './ecdsa.ts'

expose(recoverChunk)
void loadRecoverer()
