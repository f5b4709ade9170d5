import { sleep } from '../../../src/async/loop.ts'
import { dice, upTo } from './dice.ts'
import type { Fault, FaultKind } from './faults.ts'
import type { Plan } from './plan.ts'

/** A fault that took effect. */
export interface Occurred {
  kind: string
  ms: number
  /** Whether another fault was on when it began. */
  overlapped: boolean
}

interface Card {
  kind: FaultKind
  fault: Fault
  ms: number
}

/** A fault that has affected nothing is left on for this much longer. Then it is not counted, and is dealt again. */
const patienceMs = 4000
const mostAtOnce = 8
const mostMisses = 40

/** Starts faults at a steady rate, without waiting for earlier ones. `ended` is called as each one that counts ends. */
export async function runFaults(plan: Plan, kinds: FaultKind[], ended: () => void): Promise<Occurred[]> {
  const roll = dice(`${plan.seed} faults`)
  let dealt = 0
  function deal(kind: FaultKind): Card {
    const own = dice(`${plan.seed} fault ${++dealt}`)
    const [least, most] = plan.lengths[dealt % 8 === 0 ? 'long' : 'usual']
    return { kind, ms: least * 1000 + own.below((most - least) * 1000), fault: kind.draw(own) }
  }
  const byWeight = kinds.flatMap((kind) => upTo(kind.weight).map(() => kind))
  const drawn = upTo(Math.ceil(plan.faults / byWeight.length)).flatMap(() => roll.shuffled(byWeight))
  let deck = roll.shuffled([...kinds, ...drawn].slice(0, Math.max(kinds.length, plan.faults))).map(deal)

  const occurred: Occurred[] = []
  const active = new Set<Card>()
  const misses = new Map<FaultKind, number>()
  async function play(card: Card) {
    const { kind, fault, ms } = card
    const overlapped = active.size > 0
    active.add(card)
    const trouble = await fault.begin()
    const began = performance.now()
    await sleep(ms)
    let tookEffect: boolean
    while (!(tookEffect = await trouble.tookEffect()) && performance.now() < began + ms + patienceMs) await sleep(200)
    const lasted = performance.now() - began
    await trouble.end()
    active.delete(card)
    if (tookEffect) {
      occurred.push({ kind: kind.name, ms: lasted, overlapped })
      return ended()
    }
    misses.set(kind, (misses.get(kind) ?? 0) + 1)
    if (misses.get(kind) === mostMisses) throw new Error(`The fault "${kind.name}" does not take effect.`)
    deck.push({ ...deal(kind), ms: Math.min(ms, plan.lengths.usual[1] * 1000) })
  }

  const [started, pauseMs] = [performance.now(), (plan.seconds * 1000) / deck.length]
  const failure = Promise.withResolvers<never>()
  for (let played = 0; deck.length > 0 || active.size > 0; await Promise.race([sleep(100), failure.promise])) {
    const elapsed = performance.now() - started
    // On a machine too busy for all the faults, the run reports fewer.
    if (elapsed > plan.lastFaultSeconds * 1000) {
      deck = deck.filter(({ kind }) => !occurred.some((one) => one.kind === kind.name))
    }
    if (elapsed < played * pauseMs || active.size >= mostAtOnce) continue
    const held = [...active].flatMap(({ fault }) => fault.holds)
    const next = deck.findIndex(({ fault }) => !fault.holds.some((one) => held.includes(one)))
    if (next < 0) continue
    played++
    play(deck.splice(next, 1)[0]).catch(failure.reject)
  }
  return occurred
}
