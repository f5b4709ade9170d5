import { parseWholeNumber } from './config.ts'
import { rpcFaultKinds, wakuFaultKinds, type FaultKinds } from './faults.ts'
import type { Supervisor } from './supervisor.ts'
import { localShardKey } from './waku/protection.ts'

type FaultValues = Record<string, number | true>

/** A service that can be given faults. */
export interface FaultTarget {
  name: string
  kinds: FaultKinds
  apply(faults: FaultValues): Promise<void> | void
  /** Faults that happen once and leave nothing on. */
  events?: Record<string, () => Promise<void>>
}

export interface Controls {
  supervisor: Supervisor
  targets: FaultTarget[]
  wipe(node: string): Promise<void>
  reorg(depth: number): Promise<void>
}

/** The longest delay that a timer can take. */
const largestValue = 2 ** 31 - 1

const describeKinds = (kinds: FaultKinds): string[] =>
  Object.entries(kinds).map(([kind, { unit, does }]) => `  ${`${kind} ${unit ?? 'on'}`.padEnd(24)}${does}`)

const help = [
  'service list                    show every service',
  'service NAME on|off             start or stop one; it keeps its port, data and faults',
  'fault list                      show the faults that are on',
  'fault NAME KIND on|off|VALUE    switch one',
  'fault clear                     switch all off',
  'wipe waku1|waku2                empty the archive of a node',
  'chain reorg DEPTH               replace the last DEPTH blocks with empty ones',
  '',
  'Faults of waku1 and waku2:',
  ...describeKinds(wakuFaultKinds),
  '',
  'Faults of rpc1 and rpc2:',
  ...describeKinds(rpcFaultKinds),
].join('\n')

/** Returns the interpreter of the prompt. It answers in words, and throws at a line that it cannot follow. */
export function createInterpreter({ supervisor, targets, wipe, reorg }: Controls): (line: string) => Promise<string> {
  const active = new Map<FaultTarget, FaultValues>()

  function listServices(): string {
    return supervisor.services
      .map(({ name, address }) => `${name.padEnd(6)} ${supervisor.isOn(name) ? 'on ' : 'off'} ${address}`)
      .join('\n')
  }

  function listFaults(): string {
    const lines = [...active].flatMap(([{ name }, faults]) =>
      Object.entries(faults).map(([kind, value]) => `${name} ${kind} ${value === true ? 'on' : value}`),
    )
    return lines.join('\n') || 'No fault is on.'
  }

  async function setFault(name: string, kind: string, value: string): Promise<string> {
    const target = targets.find((candidate) => candidate.name === name)
    if (!target)
      throw new Error(`"${name}" takes no faults. Choose from: ${targets.map((one) => one.name).join(', ')}.`)
    if (!Object.hasOwn(target.kinds, kind)) {
      throw new Error(`${name} has no fault "${kind}". Choose from: ${Object.keys(target.kinds).join(', ')}.`)
    }
    const unit = target.kinds[kind]?.unit
    const event = target.events?.[kind]
    const faults = { ...active.get(target) }
    if (value === 'off') delete faults[kind]
    else if (unit) faults[kind] = parseWholeNumber(`The ${unit} of ${kind}`, value, 0, largestValue)
    else if (value !== 'on') throw new Error(`${kind} is on or off, not "${value}".`)
    else if (event) return event().then(() => `${name} ${kind} done`)
    else faults[kind] = true
    active.set(target, faults)
    await target.apply(faults)
    const hint = kind === 'protected' && value === 'on' ? `. The members’ key is ${localShardKey}` : ''
    return `${name} ${kind} ${value}${hint}`
  }

  return async (line) => {
    const words = line.trim().split(/\s+/)
    const [verb, name = '', third = '', fourth = 'on'] = words
    const whole = words.join(' ')
    if (whole === '') return ''
    if (whole === 'help') return help
    if (whole === 'service list') return listServices()
    if (whole === 'fault list') return listFaults()
    if (whole === 'fault clear') {
      for (const target of active.keys()) await target.apply({})
      active.clear()
      return listFaults()
    }
    if (verb === 'service' && words.length === 3 && (third === 'on' || third === 'off')) {
      await (third === 'on' ? supervisor.start([name]) : supervisor.stop(name))
      return `${name} is ${third}`
    }
    if (verb === 'fault' && (words.length === 3 || words.length === 4)) return setFault(name, third, fourth)
    if (verb === 'wipe' && words.length === 2) return wipe(name).then(() => `The archive of ${name} is empty.`)
    if (verb === 'chain' && name === 'reorg' && words.length === 3) {
      await reorg(parseWholeNumber('DEPTH', third, 1, 1000))
      return `Replaced the last ${third === '1' ? 'block' : `${third} blocks`}.`
    }
    throw new Error(`"${whole}" is not a command. Type "help" for the list.`)
  }
}
