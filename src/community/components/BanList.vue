<script setup lang="ts">
import { computed } from 'vue'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import PagedList from '../../ui/components/PagedList.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { formatMoment } from '../../ui/format/time.ts'
import { useCommunity } from '../store.ts'
import { useWriter } from '../writer-store.ts'
import PersonLabel from './PersonLabel.vue'

/** The bans in force, which anyone can see. What is hidden can be seen where it was. */
const { space } = defineProps<{ space: TokenRef; mayLift: boolean }>()
const moderation = useCommunity().watchModeration(space)
const writer = useWriter()
const bans = computed(() => [...moderation.value.banned.values()].reverse())
const lift = useAction((account: string) => writer.moderate(space, 'unban', account))
</script>

<template>
  <section v-if="bans.length > 0" class="card stack" aria-label="Banned writers">
    <h2>Banned writers</h2>
    <PagedList v-slot="{ count }" :total="bans.length">
      <li v-for="{ target, account, date } in bans.slice(0, count)" :key="target" class="stack tight">
        <PersonLabel :account="target" />
        <p class="small muted">By <PersonLabel :account="account" />, {{ formatMoment(date) }}</p>
        <div v-if="mayLift" class="row">
          <button type="button" class="button small" @click="lift.run(target)">Lift the ban</button>
        </div>
      </li>
    </PagedList>
    <NoticeBox v-if="lift.error" tone="bad">{{ lift.error }}</NoticeBox>
  </section>
</template>
