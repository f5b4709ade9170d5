import type { Disk } from '../storage/disk.ts'
import type { WakuClient } from '../waku/client.ts'
import type { Book } from './book.ts'
import type { Checker } from './checker.ts'
import type { Journal } from './journal.ts'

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
