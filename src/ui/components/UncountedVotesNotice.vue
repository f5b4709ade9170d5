<script setup lang="ts">
import { readUncountedVotes } from '../../chain/power/delegated.ts'
import type { Snapshot } from '../../chain/power/snapshot.ts'
import { useLoaded } from '../composables/useLoaded.ts'
import { tokenWords, type Units } from '../format/token-amount.ts'
import NoticeBox from './NoticeBox.vue'

/** Tells a delegate why a poll on balances gives them less `power` than they have votes. Shows others nothing. */
const props = defineProps<{ snapshot: Snapshot; account: string; power: bigint; token?: Units }>()
const votes = useLoaded(
  () => [props.snapshot.blockHash, props.snapshot.token, props.account],
  () => readUncountedVotes(props.snapshot, props.account),
)
</script>

<template>
  <NoticeBox v-if="votes.value !== undefined && votes.value > power" data-testid="uncounted-votes">
    You had {{ tokenWords(votes.value, token) }} of delegated votes when this poll was made. They do not count here,
    because this poll counts the tokens that each wallet held.
  </NoticeBox>
</template>
