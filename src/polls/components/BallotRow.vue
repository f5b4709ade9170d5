<script setup lang="ts">
import AddressLabel from '../../ui/components/AddressLabel.vue'
import UserText from '../../ui/components/UserText.vue'
import { choiceInWords, type BallotTerms } from '../protocol/ballot.ts'
import type { PollTerms } from '../protocol/poll.ts'
import { tokenWords, type Units } from '../wording.ts'

/** `bare` leaves out the reason, which only a voter whose ballot counts may put on the page. */
defineProps<{ poll: PollTerms; ballot: BallotTerms; token?: Units; note?: string; bare?: boolean }>()
</script>

<template>
  <li data-testid="ballot">
    <div class="row spread">
      <AddressLabel :address="ballot.voter" :chain-id="poll.chainId" />
      <bdi v-if="poll.weighted" class="small muted number">{{ tokenWords(ballot.amount, token) }}</bdi>
    </div>
    <p>
      <span v-if="ballot.sealed && ballot.choice.length === 0" class="muted">Sealed</span>
      <bdi v-else>{{ choiceInWords(poll, ballot.choice) }}</bdi>
    </p>
    <p v-if="ballot.reason && !bare" class="small muted lines reason"><UserText :text="ballot.reason" /></p>
    <p v-if="note" class="small note">{{ note }}</p>
  </li>
</template>

<style scoped>
li {
  overflow: hidden;
}
.reason {
  margin-top: var(--space-1);
  padding-inline-start: var(--space-2);
  border-inline-start: 2px solid var(--border);
}
.note {
  color: var(--warn);
}
</style>
