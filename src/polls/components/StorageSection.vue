<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import PagedList from '../../ui/components/PagedList.vue'
import UserText from '../../ui/components/UserText.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { counted } from '../../ui/format/text.ts'
import { useWaku } from '../../waku/store.ts'
import { pollPath, type PollLink } from '../protocol/link.ts'
import { keepIdleDays } from '../rules/pruning.ts'
import { usePolls } from '../store.ts'
import { closingWords } from '../wording.ts'

const [polls, waku] = [usePolls(), useWaku()]
const saved = computed(() =>
  polls.polls.filter(({ followed }) => followed).sort((a, b) => a.poll.endTime - b.poll.endTime),
)
const usage = useLoaded(
  () => [saved.value.length],
  async () => (await navigator.storage?.estimate?.())?.usage,
)
const megabytes = new Intl.NumberFormat(undefined, { style: 'unit', unit: 'megabyte', maximumFractionDigits: 2 })

const chosen = shallowRef<PollLink>()
const forget = useAction(async (link: PollLink) => {
  await polls.forget(link)
  chosen.value = undefined
})
</script>

<template>
  <section class="card stack" data-testid="storage">
    <h2>Storage</h2>
    <p>
      <template v-if="usage.value !== undefined">
        Hustings uses <strong data-testid="usage">{{ megabytes.format(usage.value / 1e6) }}</strong> in this browser,
        and holds
      </template>
      <template v-else>This browser holds</template>
      {{ counted(saved.length, 'poll') }}.
    </p>
    <p class="small muted">
      A poll that you took no part in is deleted {{ keepIdleDays }} days after it closed or you last opened it.
    </p>
    <PagedList v-slot="{ count }" :total="saved.length">
      <li v-for="one in saved.slice(0, count)" :key="one.id" class="row spread nowrap">
        <div class="grow poll">
          <RouterLink :to="pollPath(one)"><UserText :text="one.poll.question" /></RouterLink>
          <p class="small muted">
            {{ closingWords(one.poll.endTime, waku.now)
            }}<template v-if="polls.tookPart(one.id)">. You took part</template>
          </p>
        </div>
        <button class="button small" :aria-label="`Forget ${one.poll.question}`" @click="chosen = one">Forget</button>
      </li>
    </PagedList>
    <ModalDialog v-if="chosen" title="Forget this poll?" @close="chosen = undefined">
      <p>
        <strong><UserText :text="chosen.poll.question" /></strong>
      </p>
      <p>
        Your browser deletes its ballots and comments, and stops keeping them on the network. If nobody else holds them,
        they are lost for good: save the result file first if you may need it.
        <template v-if="chosen.key">You will need its link to open it again.</template>
      </p>
      <NoticeBox v-if="forget.error" tone="bad">{{ forget.error }}</NoticeBox>
      <button class="button primary" :aria-busy="forget.busy" @click="forget.run(chosen)">Forget the poll</button>
    </ModalDialog>
  </section>
</template>

<style scoped>
.poll {
  min-width: 0;
  overflow-wrap: anywhere;
}
</style>
