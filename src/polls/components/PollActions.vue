<script setup lang="ts">
import { shallowRef } from 'vue'
import { useWallet } from '../../chain/wallet/store.ts'
import DeliverySteps from '../../ui/components/DeliverySteps.vue'
import FormField from '../../ui/components/FormField.vue'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import RefusalNotice from '../../ui/components/RefusalNotice.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { download } from '../../ui/download.ts'
import { useWaku } from '../../waku/store.ts'
import { writeCalendar } from '../export/calendar.ts'
import type { PollLink } from '../protocol/link.ts'
import { readWithdrawalForm } from '../rules/withdrawal-form.ts'
import { usePolls } from '../store.ts'

const props = defineProps<{ link: PollLink; open: boolean }>()
const [polls, wallet, waku] = [usePolls(), useWallet(), useWaku()]
const asking = shallowRef(false)
const reason = shallowRef('')
const replacement = shallowRef('')
const outboxId = shallowRef('')

const withdraw = useAction(async () => {
  outboxId.value = await polls.withdraw(props.link, readWithdrawalForm(props.link, reason.value, replacement.value))
  asking.value = false
})

function saveCalendar(): void {
  const text = writeCalendar(props.link, location.origin + location.pathname, waku.now)
  download(`hustings-${props.link.id.slice(2, 10)}.ics`, 'text/calendar', [text])
}
</script>

<template>
  <div class="card stack">
    <div class="row">
      <button v-if="open" class="button small" @click="saveCalendar">Add to calendar</button>
      <RouterLink :to="`/new-poll?copy=${link.id}`" class="button small">Start from a copy</RouterLink>
      <button v-if="open && wallet.account === link.poll.owner" class="button small" @click="asking = true">
        Withdraw
      </button>
    </div>
    <DeliverySteps
      v-if="waku.outbox.has(outboxId)"
      :state="waku.outbox.get(outboxId)!.state"
      :problem="waku.outbox.get(outboxId)!.problem"
    />
    <ModalDialog v-if="asking" title="Withdraw this poll" @close="asking = false">
      <form class="stack" novalidate @submit.prevent="withdraw.run()">
        <p class="muted">Voting ends, and the poll decides nothing. Its ballots stay visible. This cannot be undone.</p>
        <FormField v-slot="field" label="Reason">
          <input v-model="reason" v-bind="field" dir="auto" autocomplete="off" />
        </FormField>
        <FormField v-slot="field" label="Link to its replacement" hint="Optional.">
          <input v-model="replacement" v-bind="field" autocomplete="off" spellcheck="false" />
        </FormField>
        <NoticeBox v-if="withdraw.error" tone="bad">{{ withdraw.error }}</NoticeBox>
        <RefusalNotice />
        <button class="button primary" :aria-busy="withdraw.busy">Sign and withdraw</button>
      </form>
    </ModalDialog>
  </div>
</template>
