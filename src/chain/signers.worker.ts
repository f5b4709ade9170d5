import { expose } from 'comlink'
import { recoverChunk } from './recover-chunk.ts'
import { loadRecoverer } from './recover.ts'

expose(recoverChunk)
void loadRecoverer()
