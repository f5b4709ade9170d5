<script setup lang="ts">
import { computed } from 'vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { formatMoment, formatSpan } from '../../ui/format/time.ts'
import ArchiveNotices from '../archive/ArchiveNotices.vue'
import type { PollLink } from '../protocol/link.ts'
import type { PollView } from '../store.ts'

const props = defineProps<{ link: PollLink; view: PollView }>()
const { poll } = props.link
/** A block this far from the poll's own date was picked on purpose. */
const farApartMs = 3_600_000

const blockTime = computed(() =>
  poll.token && props.view.snapshot?.known ? props.view.snapshot.value.time : undefined,
)
const authorPowerless = computed(() => {
  const power = poll.token ? props.view.powerOf(poll.owner) : undefined
  return power?.known && power.value === 0n
})
</script>

<template>
  <NoticeBox v-if="link.key">This poll is private: it is encrypted, and anyone with its link can read it.</NoticeBox>
  <NoticeBox v-if="view.authorVerified?.known === false" tone="warn">
    The author’s signature could not be checked, so this poll may be forged. {{ view.authorVerified.cause }}
  </NoticeBox>
  <NoticeBox v-if="blockTime && Math.abs(blockTime - poll.timestamp) > farApartMs" tone="warn">
    Power is counted as of {{ formatMoment(blockTime) }}, which is {{ formatSpan(blockTime - poll.timestamp) }}
    {{ blockTime < poll.timestamp ? 'before' : 'after' }} this poll says it was made. Check that this is fair.
  </NoticeBox>
  <NoticeBox v-if="authorPowerless" tone="warn"
    >The author had no voting power in this token when power was fixed.</NoticeBox
  >
  <ArchiveNotices :reports="view.archiveReports" />
</template>
