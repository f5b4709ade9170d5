import { findBeacon } from '../../chain/beacon/beacon.ts'
import { openLocks, startLockOpener } from '../../chain/beacon/lock-openers.ts'
import { siteConfig } from '../../config/site.ts'
import { counted } from '../../ui/format/text.ts'
import { openBox } from '../protocol/ballot-box.ts'
import type { Report, Row } from './recount-report.ts'
import type { ResultFile } from './result-file.ts'

async function hasRealSignature({ poll, beaconSignature }: ResultFile, report: Report): Promise<boolean> {
  const seal = poll.seal!
  if (!findBeacon(siteConfig().beacons, seal)) {
    report.unverified.push(
      'That nobody could read the ballots early: the poll’s beacon is not one that this site names.',
    )
  }
  if (!beaconSignature) {
    report.unverified.push('The choices: the ballots were still sealed when the file was made.')
    return false
  }
  const opener = startLockOpener()
  const isReal = await opener.isRoundSignature(seal, seal.round, beaconSignature).finally(opener.stop)
  if (!isReal) report.problems.push('The beacon’s signature: it is not that of the poll’s round.')
  return isReal
}

/**
 * Opens the locks of the ballots that stand, with the file's copy of the beacon's signature. Each row then has the
 * choice that was found, or none.
 */
export async function unsealRows(
  file: ResultFile,
  rows: Row[],
  report: Report,
  progress: (done: number) => void,
): Promise<void> {
  const canOpen = await hasRealSignature(file, report)
  const keys: (string | undefined)[] = []
  let done = 0
  const opened = (index: number, key?: string): void => {
    keys[index] = key
    progress(++done)
  }
  if (canOpen)
    await openLocks(
      file.beaconSignature!,
      rows.map(({ ballot }) => ballot.sealed!.lock),
      opened,
    )
  rows.forEach((row, index) => {
    const { name, ballot } = row
    const key = keys[index]
    const vote = key ? openBox(file, ballot, key) : undefined
    const { choice, reason } = vote ?? { choice: [], reason: '' }
    const wasUnread = !file.complete && ballot.choice.length === 0
    if (!wasUnread && (choice.join() !== ballot.choice.join() || reason !== ballot.reason)) {
      report.problems.push(`${name}: its lock does not hold the choice and the reason that the file gives.`)
    }
    row.ballot = { ...ballot, choice, reason }
    row.spoiled = canOpen && !vote
  })
  if (canOpen)
    report.verified.push(
      `The beacon’s signature is real, and has opened ${counted(rows.filter(({ spoiled }) => !spoiled).length, 'ballot')}.`,
    )
}
