import type { Disk } from '../../storage/disk.ts'
import type { WakuClient } from '../../waku/client.ts'
import type { Book } from './chat-state.ts'
import type { Checker } from '../keys/verify-statements.ts'
import type { Journal } from './persistence.ts'

/** What the parts of one account's chat share. */
export interface Context {
  app: string
  client: WakuClient
  disk: Disk
  book: Book
  journal: Journal
  check: Checker
  changed(): void
}
