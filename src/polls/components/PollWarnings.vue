<script setup lang="ts">
import { computed } from 'vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { formatMoment, formatSpan } from '../../ui/format/time.ts'
import ArchiveNotices from '../archive/ArchiveNotices.vue'
import type { PollLink } from '../protocol/link.ts'
import type { PollView } from '../store.ts'
import { hasElectorate } from '../../chain/power/sources.ts'
import type { Units } from '../wording.ts'

const props = defineProps<{ link: PollLink; view: PollView; token?: Units }>()
const { poll } = props.link
/** A block this far from the poll's own date was picked on purpose. */
const farApartMs = 3_600_000

const blockTime = computed(() => {
  if (!hasElectorate(poll) || !props.view.snapshot?.known) return undefined
  const { time, sourceTimes = [time] } = props.view.snapshot.value
  return sourceTimes.find((one) => Math.abs(one - poll.timestamp) > farApartMs)
})
const hasFalseUnit = computed(() => {
  const { token } = props
  return token && poll.units && (token.symbol !== poll.units.symbol || token.decimals !== poll.units.decimals)
})
const authorPowerless = computed(() => {
  const power = poll.token && !poll.sources ? props.view.powerOf(poll.owner) : undefined
  return power?.known && power.value === 0n
})
</script>

<template>
  <NoticeBox v-if="link.key">This poll is private: it is encrypted, and anyone with its link can read it.</NoticeBox>
  <NoticeBox v-if="view.authorVerified?.known === false" tone="warn">
    The author’s signature could not be checked, so this poll may be forged. {{ view.authorVerified.cause }}
  </NoticeBox>
  <NoticeBox v-if="blockTime" tone="warn">
    Power is counted as of {{ formatMoment(blockTime) }}, which is {{ formatSpan(blockTime - poll.timestamp) }}
    {{ blockTime < poll.timestamp ? 'before' : 'after' }} this poll says it was made. Check that this is fair.
  </NoticeBox>
  <NoticeBox v-if="authorPowerless" tone="warn"
    >The author had no voting power in this token when power was fixed.</NoticeBox
  >
  <NoticeBox v-if="hasFalseUnit" tone="warn">
    This poll gives its token another symbol or other decimals than the chain does, so your wallet will show a wrong
    amount.
  </NoticeBox>
  <ArchiveNotices :reports="view.archiveReports" />
</template>
