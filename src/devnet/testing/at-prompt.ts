// What the command line runs, on free ports.
import { runAtPrompt } from '../prompt.ts'

await runAtPrompt(JSON.parse(process.argv[2]))
