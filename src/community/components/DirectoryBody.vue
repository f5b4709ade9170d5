<script setup lang="ts">
import { shallowRef } from 'vue'
import { parseAddress } from '../../chain/address.ts'
import type { Governor } from '../../proposals/exports/page.ts'
import { SpaceCard, spacePath } from '../../tokens/exports/page.ts'
import ChainSelect from '../../ui/components/ChainSelect.vue'
import EmptyState from '../../ui/components/EmptyState.vue'
import FormField from '../../ui/components/FormField.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import UserText from '../../ui/components/UserText.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { formatMoment } from '../../ui/format/time.ts'
import { tokenWords } from '../../ui/format/token-amount.ts'
import { useDirectories } from '../directory-store.ts'
import { useGovernance } from '../governance-store.ts'
import { spaceKey } from '../protocol/board.ts'
import { endorsementLifeMs } from '../rules/endorsements.ts'
import ProposeButton from './ProposeButton.vue'

const { governor } = defineProps<{ governor: Governor }>()
const [directories, governance] = [useDirectories(), useGovernance()]
const view = directories.watchDirectory(governor)
const place = { chainId: governor.chainId, governor: governor.address }
const endorse = useAction((space: string) => directories.endorse(governor, space))
const pageSize = 24
const room = shallowRef(pageSize)

const chainId = shallowRef(governor.chainId)
const text = shallowRef('')
const proposeAdding = (): Promise<void> =>
  governance.proposeListing(place, { chainId: chainId.value, address: parseAddress(text.value.trim()) }, true)
</script>

<template>
  <div class="stack">
    <p class="muted">
      The holders of
      <RouterLink :to="spacePath(governor.token)"><UserText :text="governor.token.name" /></RouterLink> vote spaces in
      and out. Each can also endorse one for seven days, for free. The five with the most voting power behind them are
      featured.
    </p>
    <NoticeBox v-if="!governor.official" tone="warn"
      >This is not the token’s official voting contract. Anybody can make one.</NoticeBox
    >
    <NoticeBox v-if="view.problem" tone="warn">What you see may be out of date. {{ view.problem }}</NoticeBox>
    <NoticeBox v-if="view.ownPower === 0n" data-testid="no-power">
      You had no voting power when this round began, so your endorsement adds nothing yet.
    </NoticeBox>
    <NoticeBox v-if="endorse.error" tone="bad">{{ endorse.error }}</NoticeBox>
    <ul v-if="view.spaces?.length" class="cards">
      <li
        v-for="space in view.spaces.slice(0, room)"
        :key="spaceKey(space)"
        class="stack tight listing"
        data-testid="listing"
        :data-power="space.power"
      >
        <SpaceCard :space="{ chainId: space.chainId, address: space.address }" />
        <p class="row small">
          <span v-if="space.featured" class="badge good">Featured</span>
          <span class="muted"
            >Endorsed with <bdi>{{ tokenWords(space.power, governor.token) }}</bdi></span
          >
        </p>
        <div class="row">
          <button
            type="button"
            class="button small primary"
            :disabled="endorse.busy"
            @click="endorse.run(spaceKey(space))"
          >
            {{ view.own?.text === spaceKey(space) ? 'Renew' : 'Endorse' }}
          </button>
          <ProposeButton :governor="place" :propose="() => governance.proposeListing(place, space, false)"
            >Propose removing</ProposeButton
          >
        </div>
        <p v-if="view.own?.text === spaceKey(space)" class="small" data-testid="own-endorsement">
          You endorse it until {{ formatMoment(view.own.date + endorsementLifeMs) }}.
          <button type="button" class="link" @click="endorse.run('')">Withdraw</button>
        </p>
      </li>
    </ul>
    <EmptyState v-else-if="view.spaces" icon="space" title="No space is listed yet">Propose the first one.</EmptyState>
    <EmptyState v-else-if="!view.problem" loading title="Reading the directory" />
    <div v-if="(view.spaces?.length ?? 0) > room" class="row">
      <button type="button" class="button" @click="room += pageSize">Show more</button>
    </div>
    <section class="card stack adding" aria-label="Add a space">
      <h2>Add a space</h2>
      <ChainSelect v-model="chainId" />
      <FormField v-slot="field" label="Token address" hint="Proposing is a transaction. Voting on it is free.">
        <input v-bind="field" v-model="text" class="mono" autocomplete="off" spellcheck="false" placeholder="0x…" />
      </FormField>
      <ProposeButton :governor="place" :propose="proposeAdding">Propose adding it</ProposeButton>
    </section>
  </div>
</template>

<style scoped>
.listing {
  align-content: start;
}
.adding {
  max-width: 36rem;
}
</style>
