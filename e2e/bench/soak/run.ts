import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { sleep } from '../../../src/async/loop.ts'
import { startNetwork } from '../../support/network.ts'
import { median } from '../median.ts'
import { isClean, judge, type Expected, type Verdict } from './checks.ts'
import { Community } from './community.ts'
import { dice } from './dice.ts'
import { faultKinds } from './faults.ts'
import type { Plan } from './plan.ts'
import { runFaults } from './schedule.ts'
import { prepareVenue, type Venue } from './venue.ts'
import { Workload } from './workload.ts'

/** Gives its figures, with losses and duplicates among them. Throws on any other wrong result, and on a crash. */
export async function soak(plan: Plan): Promise<Record<string, number>> {
  const started = performance.now()
  const only = ['page', 'rpc1', 'rpc2', 'waku1', 'waku2']
  const net = await startNetwork({ only, retentionSeconds: plan.retentionSeconds })
  const folder = mkdtempSync(join(tmpdir(), 'hustings-soak-'))
  const failure = Promise.withResolvers<never>()
  const complain = (problem: string) => failure.reject(new Error(problem))
  let community: Community | undefined
  try {
    const venue = await prepareVenue(net, plan)
    community = new Community(plan, venue, folder, complain)
    const figures = await Promise.race([exercise(plan, venue, community), failure.promise])
    return { ...figures, soakSeconds: Math.round((performance.now() - started) / 1000) }
  } finally {
    await community?.close()
    await net.close()
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 })
  }
}

async function exercise(plan: Plan, venue: Venue, community: Community) {
  const { members, latecomer } = community
  await community.gather()
  const workload = new Workload(plan, venue, community)
  const roll = dice(`${plan.seed} recovery`)
  let giveUpAt = Infinity

  /** From now until a ballot that is sent now has reached every member. It pays for the faults that are on, or follow. */
  async function timeRecovery() {
    const from = performance.now()
    const id = await workload.cast(roll.shuffled(members).find(({ isUp }) => isUp) ?? members[0])
    for (const member of members)
      while (performance.now() < giveUpAt && !(await member.call('holds', id))) await sleep(100)
    return performance.now() - from
  }
  const recoveries: Promise<number>[] = []
  const faults = runFaults(plan, faultKinds(venue, community), () => {
    // A failure is met below.
    recoveries.push(timeRecovery())
    recoveries.at(-1)!.catch(() => {})
  })
  const [occurred] = await Promise.all([faults, workload.run(faults)])

  const calmFrom = performance.now()
  giveUpAt = calmFrom + plan.giveUpSeconds * 1000
  await latecomer.start()
  const verdict = await settle(community, workload.expected(), giveUpAt)
  const settledMs = performance.now() - calmFrom
  giveUpAt = 0
  const report = Object.entries(verdict)
    .flatMap(([what, lines]) => lines.slice(0, 10).map((line) => `  ${what}: ${line}`))
    .join('\n')
  // A loss makes the totals wrong too, and its figures fail the run.
  if (verdict.lost.length + verdict.duplicated.length > 0) console.error(report)
  else if (report) throw new Error(`The soak ended with a wrong result.\n${report}`)

  const times = await Promise.all(recoveries)
  return {
    soakFaults: occurred.length,
    soakFaultKinds: new Set(occurred.map(({ kind }) => kind)).size,
    soakFaultsOverlapping: occurred.filter(({ overlapped }) => overlapped).length,
    soakLongestFaultMs: Math.round(Math.max(...occurred.map(({ ms }) => ms))),
    soakBallots: workload.ballots,
    soakTexts: workload.texts,
    soakLost: verdict.lost.length,
    soakDuplicated: verdict.duplicated.length,
    soakRecoverMedianMs: Math.round(median(times)),
    soakRecoverWorstMs: Math.round(Math.max(...times)),
    soakSettleMs: Math.round(settledMs),
  }
}

/** Waits until everyone shows all that was sent, once, and nothing else. */
async function settle(
  { members, latecomer, keeper, browser }: Community,
  expected: Expected,
  giveUpAt: number,
): Promise<Verdict> {
  for (; ; await sleep(500)) {
    const isLastLook = performance.now() > giveUpAt
    const views = await Promise.all([...members, latecomer, keeper].map((one) => one.view()))
    // A look at the browser opens four pages, so it waits until the others are right.
    if (isLastLook || isClean(judge(expected, views))) views.push(await browser.view())
    const verdict = judge(expected, views)
    if (isLastLook || isClean(verdict)) return verdict
  }
}
