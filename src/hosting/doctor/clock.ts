import { formatSpan } from '../../ui/format/time.ts'
import type { WakuClient } from '../../waku/client.ts'
import { ClockProbe } from '../../waku/clock-probe.ts'
import { publicClusterId, storeToleranceMs } from '../../waku/types.ts'
import type { Check } from './report.ts'

/** Two nodes that are each within this of the truth still store what the other's clients send. */
const mostOffsetMs = storeToleranceMs / 2

const name = 'clock'
const limit = formatSpan(mostOffsetMs)
const passed: Check = { name, result: 'ok', detail: `Within ${limit} of this machine's.` }

function failed(detail: string): Check {
  const remedy = "Turn on time synchronisation on both: timedatectl set-ntp true. The nodes' clocks close every poll."
  return { name, result: 'FAILED', detail, remedy }
}

/** Compares a Store node's clock with this machine's, by publishing through `pusher`, which is best the same node. */
export async function checkClock(client: WakuClient, store: string, pusher: string): Promise<Check> {
  const newProbe = (): ClockProbe => new ClockProbe(client.node!, { pusher, store, topic: client.probeTopic() })
  const { clusterId, shardPublicKey } = client.options.network
  if (pusher === store && !shardPublicKey && clusterId !== publicClusterId) {
    const reading = await newProbe().withoutStamp()
    if (typeof reading === 'object') {
      if (Math.abs(reading.offset) <= mostOffsetMs) return passed
      return failed(`It is ${formatSpan(reading.offset)} ${reading.offset > 0 ? 'ahead of' : 'behind'} this machine's.`)
    }
  }

  // The node does not tell its time, but it stores both an early and a late stamp only if its clock lies between them.
  const isStored = async (offsetMs: number): Promise<boolean> => {
    const probe = newProbe()
    // The second try covers for a slow relay or disk.
    return Boolean((await probe.withStamp(offsetMs, false)) ?? (await probe.withStamp(offsetMs, false)))
  }
  const [takesEarly, takesLate] = await Promise.all([isStored(-mostOffsetMs), isStored(mostOffsetMs)])
  if (takesEarly && takesLate) return passed
  if (!takesEarly && !takesLate) return failed("It stores nothing that is stamped with about this machine's time.")
  return failed(`It is more than ${limit} ${takesLate ? 'ahead of' : 'behind'} this machine's.`)
}
