import { shallowRef } from 'vue'
import { memoryDisk, openDisk, type Disk, type DiskProblem } from './disk.ts'
import { onPathGateway } from './gateway.ts'

/** Why the browser is not keeping data at the moment, if it is not. */
export const diskProblem = shallowRef<DiskProblem>()

/** This origin's storage. */
export const disk: Disk = openDisk('hustings', (problem) => (diskProblem.value = problem))

/** Where secrets go: on a path gateway any other site could read the disk, so they stay in memory. */
export const secretDisk: Disk = onPathGateway(globalThis.location?.pathname ?? '/') ? memoryDisk() : disk
