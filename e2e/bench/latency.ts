import { archivePoll } from './crowd-poll.ts'
import { once, plainPoll, sharedCrowd } from './crowd.ts'
import { coldOpensMs } from './open-poll.ts'

export const prepare = once(async () => ({
  single: await plainPoll(),
  packed: await archivePoll(await sharedCrowd(), { packed: true }),
}))

/** It leaves the shared network slow, so it is the last part to use it. */
export async function run(): Promise<Record<string, number>> {
  const { single, packed } = await prepare()
  const { net } = await sharedCrowd()
  const [coldOpenPackedMs] = await coldOpensMs(packed)
  for (const service of ['waku1', 'waku2', 'rpc1', 'rpc2']) await net.command(`fault ${service} latency 100`)
  const [coldOpenSlowMs, coldOpenSlowPackedMs] = await coldOpensMs(single, packed)
  return { coldOpenPackedMs, coldOpenSlowMs, coldOpenSlowPackedMs }
}
