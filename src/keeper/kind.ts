import type { Disk } from '../storage/disk.ts'
import type { WakuClient } from '../waku/client.ts'
import type { Log } from './log.ts'
import type { Settings } from './settings.ts'

/** What every kind has to work with. */
export interface Keeper {
  settings: Settings
  client: WakuClient
  /** The client's disk. A kind keeps its own records under `keeper/`. */
  disk: Disk
  log: Log
  /** Reads a file of the public folder, if it is there. */
  readArchive(name: string): Promise<Uint8Array | undefined>
  /** Replaces a file of the public folder in one step. */
  writeArchive(name: string, bytes: Uint8Array): Promise<void>
}

export interface Running {
  stop(): void
}

/** A kind of thing that the keeper keeps. To add one, write it beside the others and list it in `kinds.ts`. */
export interface Kind<Target = unknown> {
  /**
   * Reads a link's route, the part after `#`. Gives nothing if the route is another kind's. Throws if it is this
   * kind's and cannot be kept, with a message that does not repeat it: it may hold a key.
   */
  readLink(route: string, settings: Settings): Target | undefined
  /** Keeps what the links named, and whatever it finds in `keeper.settings.spaces`. */
  start(keeper: Keeper, targets: Target[]): Promise<Running>
}
