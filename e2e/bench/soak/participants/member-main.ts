// The entry of a member's process: the page's own client, poll, proposal and chat code, on a folder of real files.
import { readFileSync } from 'node:fs'
import { deserialize } from 'node:v8'
import { Wallet } from 'ethers'
import { setChains } from '../../../../src/chain/chains.ts'
import { membersOf } from '../../../../src/chat/rules/roster.ts'
import { person, startChat } from '../../../../src/chat/testing/people.ts'
import { openFileDisk } from '../../../../src/keeper/file-disk.ts'
import { LivePoll } from '../../../../src/polls/sync/live-poll.ts'
import { LiveProposal, type Room } from '../../../../src/proposals/sync/live-proposal.ts'
import { vaultPrefix } from '../../../../src/storage/vault.ts'
import { startClient } from '../../../../src/waku/testing/client.ts'
import { nameOf } from '../checks.ts'
import { calls } from './machine.ts'

const { config, poll, proposal, privateKey } = deserialize(readFileSync('settings'))
setChains(config.chains)

const files = await openFileDisk('records', {
  damaged(path) {
    console.error(`${path} is damaged.`)
    process.exit(1)
  },
  refused() {},
})
// Only IndexedDB can hold a key that cannot be read out, so the one that seals chat is fixed here.
const vaultKey = await crypto.subtle.importKey('raw', new Uint8Array(32), 'AES-GCM', false, ['encrypt', 'decrypt'])
const disk = {
  ...files,
  get: async (key: string) => (key.startsWith(vaultPrefix) ? vaultKey : files.get(key)),
  list: async (prefix: string) => (prefix === vaultPrefix ? [[`${vaultPrefix}fixed`, vaultKey]] : files.list(prefix)),
}

const client = startClient(config, disk)
const livePoll = new LivePoll(client, poll, disk, () => {})
let room: Room | undefined
const liveProposal = new LiveProposal(client, proposal, (state) => (room = state.room))
liveProposal.background = false
const chat = await startChat(client, person(new Wallet(privateKey)), disk)

Object.assign(calls, {
  cast: (id: string, ballots) => livePoll.send({ id, label: 'Ballot', notAfter: poll.poll.endTime }, { ballots }),
  publish: (message) => client.outbox.send(message),
  holds: (id: string) => livePoll.channel.entries.has(id),
  dropped: () => livePoll.channel.history.dropped,
  flush: () => files.flush(),
  say: (peer: string, text: string) => chat.send(peer, text),
  accept: (peer: string) => chat.accept(peer),
  isConnected: () => client.clock.verified,
  createGroup: (name: string, accounts: string[]) => chat.groups.create(name, accounts),
  join: (group: string) => chat.groups.join(group),
  countMembers(group: string) {
    const roster = chat.chatState.roster(group)
    return roster ? membersOf(roster).length : 0
  },
  view() {
    const { counted, tally } = livePoll.result
    const votes = [...(room?.votes ?? []), ...(room?.prediction.ready ?? [])]
    return {
      items: [
        ...counted.map(({ entry, choice }) => nameOf.ballot(entry.value.voter, choice[0])),
        ...votes.map(({ voter, support }) => nameOf.vote(voter, support)),
        ...chat.conversations().flatMap(({ messages }) => messages.map(({ text }) => nameOf.text(text))),
      ],
      totals: { poll: tally.scores.map(Number), proposal: room?.prediction.totals.map(Number) },
    }
  },
})

process.on('SIGTERM', async () => {
  livePoll.stop()
  liveProposal.stop()
  await chat.stop()
  await client.stop()
  await files.flush()
  process.exit()
})
console.log('started')
