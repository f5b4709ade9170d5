import type { Command } from './command.ts'
import { exportCommand } from './export.ts'
import { startCommand } from './start.ts'

/** In the order of the usage. */
export const commands: Command[] = [startCommand, exportCommand]
