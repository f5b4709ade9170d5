import { createInterface } from 'node:readline'
import { addExamples } from './examples.ts'
import { startDevnet, type DevnetOptions } from './index.ts'

/** Runs the local network and takes commands from standard input, until Ctrl-C or another signal to end. */
export async function runAtPrompt(options: DevnetOptions): Promise<void> {
  const { promise: interrupted, resolve: interrupt } = Promise.withResolvers<void>()
  let stopping = false
  const askToStop = (): void => {
    stopping = true
    interrupt()
  }
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, askToStop)

  console.log('Starting the local network…')
  const devnet = await startDevnet(options).catch((error: unknown) => {
    // Ctrl-C reaches the children too, and one that is still starting ends at once.
    if (!stopping) throw error
  })
  if (!devnet) return
  if (options.demo) await addExamples(devnet).catch((error: Error) => console.error(`No examples: ${error.message}`))
  console.log(`${await devnet.command('service list')}\n\nSample token: ${devnet.samples.token}`)
  console.log(`Hustings is at ${devnet.pageUrl}\nType "help" for commands. Ctrl-C stops everything.`)

  const terminal = Boolean(process.stdin.isTTY && process.stdout.isTTY)
  const lines = createInterface({ input: process.stdin, output: terminal ? process.stdout : undefined, terminal })
  const prompt = (): void => void (terminal && !stopping && lines.prompt())
  lines.on('line', (line) => {
    const show = (answer: string): void => void (answer && console.log(answer))
    void devnet
      .command(line)
      .then(show, (error: Error) => console.error(error.message))
      .then(prompt)
  })
  // At a terminal this is Ctrl-C or Ctrl-D. Elsewhere the input has merely run out, and the network stays up.
  if (terminal) lines.on('close', askToStop)
  lines.on('error', () => undefined)
  prompt()

  // With every service off and no input, nothing else would keep the process alive.
  const alive = setInterval(() => undefined, 2 ** 30)
  await interrupted
  clearInterval(alive)
  lines.close()
  process.stdin.destroy()
  console.log('\nStopping…')
  await devnet.stop()
}
