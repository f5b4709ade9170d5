<script setup lang="ts">
import { choices, type Vote } from '../../contracts/ballots.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import { tokenWords } from '../../ui/format/token-amount.ts'
import type { Governor } from '../store.ts'

defineProps<{ vote: Vote; governor: Governor; note?: string; plain?: boolean }>()
</script>

<template>
  <li data-testid="voter">
    <div class="row spread">
      <AddressLabel :address="vote.voter" :chain-id="governor.chainId" :plain="plain" />
      <span class="row">
        <bdi class="small muted number">{{ tokenWords(vote.amount, governor.token) }}</bdi>
        <span class="badge" :class="['bad', 'good', ''][vote.support]">{{ choices[vote.support] }}</span>
      </span>
    </div>
    <p v-if="note" class="small note">{{ note }}</p>
  </li>
</template>

<style scoped>
.note {
  color: var(--warn);
}
</style>
