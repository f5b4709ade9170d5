import type { Disk } from '../../storage/disk.ts'
import type { WakuClient } from '../../waku/client.ts'
import type { ChatState } from '../rules/chat-state.ts'
import type { Checker } from '../keys/verify-statements.ts'
import type { DeviceKeys } from './device-keys.ts'
import type { ChatPersistence } from './persistence.ts'

/** What the parts of one account's chat share. */
export interface Context {
  app: string
  client: WakuClient
  disk: Disk
  chatState: ChatState
  persistence: ChatPersistence
  deviceKeys: DeviceKeys
  check: Checker
  changed(): void
}
