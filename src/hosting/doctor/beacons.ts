import { firstRoundFrom, type NamedBeacon } from '../../chain/beacon/beacon.ts'
import { fetchRoundSignature } from '../../chain/beacon/relay.ts'
import { isRoundSignature } from '../../chain/beacon/timelock.ts'
import type { Check, Section } from './report.ts'
import { checkTls } from './tls.ts'

/** A round of this age has reached every relay that works, even by a clock that is a little wrong. */
const roundAgeMs = 60_000

async function checkRound(relay: string, beacon: NamedBeacon): Promise<Check> {
  const name = 'recent round'
  const round = firstRoundFrom(beacon, Date.now() - roundAgeMs) - 1
  try {
    const signature = await fetchRoundSignature(relay, beacon, round)
    if (isRoundSignature(beacon, round, signature)) return { name, result: 'ok' }
    const remedy = "Correct the beacon's publicKey, or take this relay out of the list."
    return { name, result: 'FAILED', detail: "Its signature is not the beacon's.", remedy }
  } catch (error) {
    const remedy = "Check the URL, and the beacon's hash, genesisTime and period."
    return { name, result: 'FAILED', detail: (error as Error).message, remedy }
  }
}

/** Tests each relay of a beacon. One sound relay is enough to open sealed ballots. */
export async function checkBeacon(beacon: NamedBeacon): Promise<Section[]> {
  const sections = await Promise.all(
    beacon.relays.map(async (relay) => ({
      title: `Beacon relay ${relay}`,
      checks: [...checkTls(relay), await checkRound(relay, beacon)],
    })),
  )
  if (sections.some(({ checks }) => checks.every(({ result }) => result === 'ok'))) {
    for (const check of sections.flatMap(({ checks }) => checks)) {
      if (check.result === 'FAILED') check.result = 'warning'
    }
  }
  return sections
}
