import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

/** The machine's own Node, which is what a user of the package has, and not the project's. */
export const machineNode =
  (process.env.PATH ?? '')
    .split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .map((folder) => join(folder, 'node'))
    .find(existsSync) ?? process.execPath
