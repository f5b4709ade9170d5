// The entry of the process that keeps anvil. anvil alone would outlive a supervisor that was killed.
import { spawn, type ChildProcess } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import type { AnvilSettings } from './chain.ts'
import { runAsChild } from './child.ts'
import { callRpc } from './rpc/call.ts'

let anvil: ChildProcess | undefined
let stopSignal: NodeJS.Signals = 'SIGTERM'

async function start({ binary, args, url }: AnvilSettings): Promise<() => Promise<void>> {
  anvil = spawn(binary, args, { stdio: ['ignore', 'ignore', 'inherit'] })
  anvil.once('exit', (code) => process.exit(code ?? 0))
  anvil.once('error', (error) => {
    console.error(error.message)
    process.exit(1)
  })
  const answers = (): Promise<boolean> => callRpc(url, 'eth_chainId').then(Boolean, () => false)
  while (!(await answers())) await sleep(25)
  // On SIGTERM anvil saves its state. The one order it takes is not to bother.
  return async () => void (stopSignal = 'SIGKILL')
}

runAsChild({ start, stop: () => (anvil ? anvil.killed || anvil.kill(stopSignal) : process.exit(0)) })
