import { expose } from 'comlink'
import { isRoundSignature, openLock } from './timelock.ts'

expose({ isRoundSignature, openLock })
