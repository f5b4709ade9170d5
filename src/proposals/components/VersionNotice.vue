<script setup lang="ts">
import AddressLabel from '../../ui/components/AddressLabel.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import type { Governor } from '../store.ts'

/** Says that a voting contract of version 1 has moved. With `advise`, one that has not shows why it should. */
defineProps<{ governor: Governor; advise?: boolean }>()
</script>

<template>
  <NoticeBox v-if="governor.move?.done" tone="warn" data-testid="moved">
    <strong>This voting contract has moved</strong> to
    <AddressLabel :address="governor.move.successor" :chain-id="governor.chainId" contract />. Send no more funds here.
    A proposal here can spend only what was left behind.
  </NoticeBox>
  <section v-else-if="advise && governor.version === 1" class="card stack" data-testid="version-1">
    <div class="row spread">
      <h2>This voting contract has known weaknesses</h2>
      <span class="badge warn">Version 1</span>
    </div>
    <ul class="weaknesses">
      <li>A vote in the last second can decide a proposal, and nobody can answer it. Commit ballots early.</li>
      <li>A proposal that passed can be executed at any time, even years later, and nobody can cancel one.</li>
      <li>Its rules cannot change, so too many tokens in the treasury can lock it for good.</li>
      <li>A call to an address with no contract counts as executed.</li>
    </ul>
    <p class="muted">Version 2 mends these. One proposal moves the treasury there, and the token stays as it is.</p>
    <div class="row">
      <RouterLink :to="`/move-space/${governor.chainId}/${governor.address}`" class="button">
        Propose the move to version 2
      </RouterLink>
    </div>
  </section>
</template>

<style scoped>
.weaknesses {
  margin: 0;
  padding-inline-start: var(--space-4);
}
</style>
