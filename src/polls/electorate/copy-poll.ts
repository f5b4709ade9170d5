import { displayAddress } from '../../chain/address.ts'
import { amountToInput } from '../../chain/amount.ts'
import { readToken } from '../../chain/token/token.ts'
import type { PollTerms } from '../protocol/poll.ts'
import type { PollForm } from '../rules/poll-form.ts'
import { sourceToForm, type SourceForm } from './source-form.ts'

/** The form that would make this poll again. Its times and blocks start afresh. */
export async function copyPoll(poll: PollTerms): Promise<{ form: Partial<PollForm>; sources: SourceForm[] }> {
  const { question, description, method, visibility, chainId, token, weighted, minToken, quorum, sources = [] } = poll
  const { decimals } = poll.units ?? (token ? await readToken(chainId, token) : { decimals: 0 })
  const form: Partial<PollForm> = {
    question,
    description,
    answers: [...poll.answers],
    method,
    visibility,
    chainId,
    electorate: weighted ? 'weighted' : minToken > 0n ? 'holders' : 'anyone',
    token: token && !poll.sources ? displayAddress(token) : '',
    delegated: poll.source === 'checkpoints',
    minimum: minToken > 0n ? amountToInput(minToken, decimals) : '1',
    quorum: quorum > 0n ? amountToInput(quorum, weighted ? decimals : 0) : '',
    sealed: poll.seal !== undefined,
  }
  return { form, sources: sources.map((source) => sourceToForm(source, chainId)) }
}
