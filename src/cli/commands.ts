import type { Command } from './command.ts'
import { doctorCommand } from './doctor.ts'
import { exportCommand } from './export.ts'
import { keepCommand } from './keep.ts'
import { nodesCommand } from './nodes.ts'
import { recountCommand } from './recount.ts'
import { startCommand } from './start.ts'

/** In the order of the usage. */
export const commands: Command[] = [
  startCommand,
  exportCommand,
  nodesCommand,
  doctorCommand,
  keepCommand,
  recountCommand,
]
