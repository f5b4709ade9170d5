import { expose } from 'comlink'
import { cipher } from './cipher.ts'

expose(cipher)
