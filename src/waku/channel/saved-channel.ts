import type { Disk } from '../../storage/disk.ts'

/** Deletes what a channel has saved. The channel must not be open. */
export async function deleteChannel(disk: Disk, name: string): Promise<void> {
  // The progress goes first: left without its entries, it would tell a later visit that there is nothing to read.
  await disk.remove([`progress/${name}`])
  await disk.remove((await disk.list(`log/${name}#`)).map(([key]) => key))
}
