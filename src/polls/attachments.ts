import type { Disk } from '../storage/disk.ts'
import type { PollLink } from './protocol/link.ts'

/** Features that store something about a poll add its deletion here. Each runs when the poll is forgotten. */
export const attachmentDeleters: ((disk: Disk, link: PollLink) => Promise<void>)[] = []
