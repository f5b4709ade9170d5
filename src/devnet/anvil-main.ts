// The entry of the process that keeps anvil. anvil alone would outlive a supervisor that was killed.
import { spawn, type ChildProcess, type StdioOptions } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import type { AnvilOrder, AnvilSettings } from './chain.ts'
import { runAsChild } from './child.ts'
import { callRpc } from './rpc/call.ts'

/** EIP-2935's list of block hashes. Nothing here reads it, and it would grow every kept state with every block. */
const blockHashContract = '0x0000F90827F1C53a10cb7A02335B175320002935'

let anvil: ChildProcess | undefined
let awakeUntil = 0
let stopSignal: NodeJS.Signals = 'SIGTERM'
let lastCall: Promise<unknown> = Promise.resolve()

/** One call at a time, so that no empty block is mined in the middle of a reorganisation. */
function inTurn(...call: Parameters<typeof callRpc>): Promise<unknown> {
  const answer = lastCall.then(() => callRpc(...call))
  lastCall = answer.catch(() => undefined)
  return answer
}

/** A transaction is mined at once, and time moves on without one. anvil's own --block-time overrides --prune-history. */
async function mineEverySecond(url: string): Promise<void> {
  for (;;) {
    await sleep(1000 - (Date.now() % 1000) + 20)
    if (Date.now() > awakeUntil) continue
    // This fails only while anvil is ending, and then so is this process.
    await inTurn(url, 'evm_mine').catch(() => undefined)
  }
}

async function start({
  binary,
  args,
  url,
  restAfterSeconds,
}: AnvilSettings): Promise<(order: AnvilOrder) => Promise<void>> {
  const stdio: StdioOptions = ['ignore', 'ignore', 'inherit']
  // Closing the terminal sends SIGHUP, which would end anvil before it has saved.
  anvil =
    process.platform === 'win32'
      ? spawn(binary, args, { stdio })
      : spawn('/bin/sh', ['-c', 'trap "" HUP; exec "$0" "$@"', binary, ...args], { stdio })
  anvil.once('exit', (code) => process.exit(code ?? 0))
  anvil.once('error', (error) => {
    console.error(error.message)
    process.exit(1)
  })
  const answers = (): Promise<boolean> => callRpc(url, 'eth_chainId').then(Boolean, () => false)
  while (!(await answers())) await sleep(25)
  await callRpc(url, 'anvil_setCode', [blockHashContract, '0x'])
  const awakeMs = (restAfterSeconds ?? Infinity) * 1000
  awakeUntil = Date.now() + awakeMs
  void mineEverySecond(url)

  return async (order) => {
    // On SIGTERM anvil saves its state.
    if (order === 'do-not-save') return void (stopSignal = 'SIGKILL')
    if (order !== 'wake') return void (await inTurn(url, 'anvil_reorg', [order.reorg, []]))
    if (Date.now() > awakeUntil) await inTurn(url, 'evm_mine')
    awakeUntil = Date.now() + awakeMs
  }
}

runAsChild({ start, stop: () => (anvil ? anvil.killed || anvil.kill(stopSignal) : process.exit(0)) })
