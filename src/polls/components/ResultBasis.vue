<script setup lang="ts">
import { computed } from 'vue'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import UserText from '../../ui/components/UserText.vue'
import { counted } from '../../ui/format/text.ts'
import { formatMoment } from '../../ui/format/time.ts'
import type { Certificate } from '../protocol/certificate.ts'
import type { PollTerms } from '../protocol/poll.ts'
import type { Result } from '../rules/result.ts'

const props = defineProps<{ poll: PollTerms; result: Result }>()
const adopted = computed(() => [...props.result.marks.values()].filter((mark) => mark === 'adopted').length)
const unconfirmed = computed(() => props.result.excluded.filter(({ why }) => why === 'unconfirmed').length)
const signers = computed(() => props.result.restsOn.filter(({ signer }) => signer).length)

/** The start of a sentence that ends with a signer. */
function relianceWords(ballots: number): string {
  if (ballots === 0) return 'That no ballot is missing is the word of'
  const only = signers.value === 1 ? 'only ' : ''
  return `${counted(ballots, 'ballot')} ${ballots === 1 ? 'counts' : 'count'} ${only}on the word of`
}

function outcomeWords({ partial, winners }: Certificate): string {
  if (partial) return 'partial'
  return winners.length === 0
    ? 'no winner'
    : `won by ${winners.map((winner) => props.poll.answers[winner] ?? '?').join(' and ')}`
}
</script>

<template>
  <NoticeBox v-if="result.restsOn.length > 0" data-testid="basis">
    <p v-if="signers > 0">Your browser did not see the whole poll.</p>
    <template v-for="source in result.restsOn" :key="source.role + source.signer">
      <p v-if="source.role === 'node'">
        The outcome depends on {{ counted(source.ballots, 'ballot') }} that only one of the network’s nodes has as in
        time.
      </p>
      <p v-else>
        {{ relianceWords(source.ballots) }}
        the {{ source.role }}, <AddressLabel :address="source.signer" :chain-id="poll.chainId" />
      </p>
    </template>
    <p v-if="adopted > 0">
      The author has adopted {{ counted(adopted, 'ballot') }} that others sent again after the close.
    </p>
  </NoticeBox>
  <NoticeBox v-if="result.amendedFrom.length > 0" tone="warn" data-testid="amended">
    <p>The author has amended the certificate. Signed before:</p>
    <p v-for="({ certificate }, index) in result.amendedFrom.slice(0, 5)" :key="index">
      {{ formatMoment(certificate.timestamp) }}: {{ counted(certificate.ballots, 'ballot') }},
      <UserText :text="outcomeWords(certificate)" />.
    </p>
  </NoticeBox>
  <p v-if="unconfirmed > 0" class="small muted" data-testid="unconfirmed">
    Left out: {{ counted(unconfirmed, 'ballot') }} in the name of a contract wallet that has not been seen to accept it.
  </p>
</template>
