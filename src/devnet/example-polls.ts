import { getBytes, parseEther, type JsonRpcSigner } from 'ethers'
import { count } from '../polls/count.ts'
import type { PollDraft } from '../polls/rules/poll-form.ts'
import { signBallot, signCertificate, signPoll, type Signer } from '../polls/protocol/signing.ts'
import { announcementTopic, pollTopic } from '../polls/protocol/topic.ts'
import { decodePoll, encodeMessage, encodePoll } from '../polls/protocol/wire.ts'
import type { Devnet } from './index.ts'
import { nodeNames, type ArchivedMessage } from './waku/pair.ts'

interface Example extends Pick<PollDraft, 'question' | 'description' | 'answers' | 'method'> {
  /** Minutes from now. One that closes now is certified. */
  closes: number
  votes: [choice: number[], tokens: number, reason?: string][]
}

const minute = 60_000

const examples: Example[] = [
  {
    question: 'Should we publish the treasury’s accounts every quarter?',
    description: 'A sample of a finished poll. Save its **result file**, and recount it.',
    answers: ['Yes', 'No'],
    method: 'single',
    closes: 0,
    votes: [
      [[0], 10_000],
      [[0], 8000],
      [[1], 10_000],
      [[0], 2500],
    ],
  },
  {
    question: 'Where should the next meetup be?',
    description: 'A sample of **ranked choice**: put the places in order, and see the rounds below.',
    answers: ['Lisbon', 'Nairobi', 'Seoul', 'Online'],
    method: 'ranked',
    closes: 30 * 60,
    votes: [
      [[0, 3], 10_000],
      [[0, 1], 6000],
      [[1, 2], 10_000],
      [[2, 1], 9000],
      [[3, 1], 3000],
      [[1], 2000],
    ],
  },
  {
    question: 'What should the spring budget go to?',
    description:
      'A sample poll. Connect a demo account and vote.\n\n- Voting is **free**.\n- You can change your mind until it closes.',
    answers: ['Grants for builders', 'A security audit', 'Keep it in the treasury'],
    method: 'single',
    closes: 40 * 60,
    votes: [
      [[0], 10_000],
      [[1], 10_000, 'Nothing else matters if the contracts fail.'],
      [[1], 7500],
      [[2], 4000],
      [[0], 2000],
      [[1], 5000],
    ],
  },
]

function signerOf(account: JsonRpcSigner): Signer {
  return {
    account: account.address.toLowerCase(),
    sign: async ({ domain, types, message }) =>
      getBytes(await account.signTypedData(domain, types as Parameters<typeof account.signTypedData>[1], message)),
  }
}

async function messagesOf(example: Example, devnet: Devnet, [author, ...voters]: Signer[]): Promise<ArchivedMessage[]> {
  const { closes, votes, ...text } = example
  const start = Date.now() - (45 - examples.indexOf(example)) * minute
  const draft: PollDraft = {
    ...text,
    chainId: devnet.config.chains[0].id,
    token: devnet.samples.token.toLowerCase(),
    source: 'checkpoints',
    weighted: true,
    minToken: 0n,
    quorum: 0n,
    endTime: Date.now() + closes * minute,
    visibility: 'listed',
  }
  const link = await signPoll(draft, devnet.config.appName, author!, () => start)
  const { id, poll } = link
  const contentTopic = pollTopic(link)
  const messages: ArchivedMessage[] = [
    { contentTopic: announcementTopic(poll.app), payload: encodePoll(poll), timestamp: start },
    { contentTopic, payload: encodeMessage(id, { opening: poll }), timestamp: start },
  ]
  const cast = await Promise.all(
    votes.map(async ([choice, tokens, reason = ''], index) => {
      const [voter, amount, timestamp] = [voters[index]!, parseEther(String(tokens)), start + (index * 6 + 2) * minute]
      const signed = await signBallot(link, { voter: voter.account, choice, amount, reason, timestamp }, voter)
      messages.push({ contentTopic, payload: encodeMessage(id, { ballots: [signed.ballot] }), timestamp })
      return { digest: signed.id, choice, weight: amount }
    }),
  )
  if (closes === 0) {
    const result = { digests: cast.map(({ digest }) => digest), tally: count(poll.method, poll.answers.length, cast) }
    for (const certificate of await signCertificate(link, result, author!, Date.now())) {
      messages.push({ contentTopic, payload: encodeMessage(id, { certificate }), timestamp: Date.now() })
    }
  }
  return messages
}

/** Writes sample polls into the archives, unless an open poll is there already. The first account asks them. */
export async function addExamplePolls(devnet: Devnet, accounts: JsonRpcSigner[]): Promise<void> {
  const isOpen = ({ payload }: ArchivedMessage): boolean => {
    try {
      return decodePoll(payload).endTime > Date.now()
    } catch {
      return false
    }
  }
  if ((await devnet.archive(nodeNames[0], announcementTopic(devnet.config.appName))).some(isOpen)) return
  for (const example of examples) {
    const messages = await messagesOf(example, devnet, accounts.map(signerOf))
    for (const node of nodeNames) await devnet.inject(node, messages)
  }
}
