<script setup lang="ts">
import { shallowRef } from 'vue'
import { chainName } from '../../chain/chains.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import FormField from '../../ui/components/FormField.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'
import { formatMoment } from '../../ui/format/time.ts'
import { useTitle } from '../../ui/composables/useTitle.ts'
import TokenLabel from '../../ui/components/TokenLabel.vue'
import UserText from '../../ui/components/UserText.vue'
import MethodPicture from '../components/MethodPicture.vue'
import ResultBars from '../components/ResultBars.vue'
import { recount, type Recount } from '../export/recount.ts'
import { maxFileBytes, readResultFile, type ResultFile } from '../export/result-file.ts'
import { methodWords, weightWords } from '../wording.ts'
import WithdrawalNotice from '../components/WithdrawalNotice.vue'

useTitle(() => 'Recount')
const outcome = shallowRef<{ file: Pick<ResultFile, 'poll' | 'token' | 'withdrawal'>; report: Recount }>()
const progress = shallowRef<number>()
const room = shallowRef(50)
const lists = { problems: 'Wrong', verified: 'Verified', unverified: 'Could not be verified' } as const

const open = useAction(async ({ target }: Event) => {
  const chosen = (target as HTMLInputElement).files?.[0]
  outcome.value = progress.value = undefined
  if (!chosen) return
  if (chosen.size > maxFileBytes)
    throw new Error('This file is larger than 200 MB, which is the most that Recount takes.')
  const file = readResultFile(new Uint8Array(await chosen.arrayBuffer()))
  const report = await recount(file, (done, of) => (progress.value = done / of))
  outcome.value = { file: { poll: file.poll, token: file.token, withdrawal: file.withdrawal }, report }
})
</script>

<template>
  <div class="narrow stack">
    <h1>Recount a result</h1>
    <p class="muted">
      Your browser checks every signature in a result file, asks the chain for each voter’s power, and counts again. You
      need no wallet, and the file stays on your device.
    </p>
    <FormField v-slot="field" class="card" label="Result file" hint="Save one from any poll’s page. Up to 200 MB.">
      <input
        v-bind="field"
        type="file"
        accept=".json,application/json"
        :disabled="open.busy"
        @change="open.run($event)"
      />
    </FormField>
    <progress v-if="open.busy" :value="progress" aria-label="Checking signatures" />
    <NoticeBox v-if="open.error" tone="bad">{{ open.error }}</NoticeBox>

    <template v-if="outcome">
      <NoticeBox :tone="outcome.report.problems.length > 0 ? 'bad' : 'good'" data-testid="recount">
        <strong v-if="outcome.report.problems.length > 0">
          This file does not hold up: {{ counted(outcome.report.problems.length, 'problem') }} found.
        </strong>
        <strong v-else>The recount agrees with the file, as far as it could be checked.</strong>
        <p v-if="outcome.report.oneRpc">Voting power rests on one RPC’s word. {{ outcome.report.oneRpc }}</p>
      </NoticeBox>
      <template v-for="(title, name) in lists" :key="name">
        <section v-if="outcome.report[name].length > 0" class="card" :data-testid="name">
          <h2>{{ title }}</h2>
          <ul class="list">
            <li v-for="(line, index) in outcome.report[name].slice(0, room)" :key="index"><UserText :text="line" /></li>
          </ul>
          <button v-if="outcome.report[name].length > room" class="button" @click="room += 200">Show more</button>
        </section>
      </template>
      <section v-for="{ poll, token } in [outcome.file]" :key="poll.signature" class="card stack">
        <h2 dir="auto">{{ poll.question }}</h2>
        <WithdrawalNotice
          v-if="outcome.file.withdrawal"
          :withdrawal="outcome.file.withdrawal"
          :in-time="(outcome.file.withdrawal.storedAt ?? Infinity) <= poll.endTime"
        />
        <ResultBars :poll="poll" :tally="outcome.report.tally" :turnout="outcome.report.turnout" :token="token" />
        <dl class="facts">
          <dt>Author</dt>
          <dd><AddressLabel :address="poll.owner" :chain-id="poll.chainId" /></dd>
          <dt>Voters</dt>
          <dd>
            <template v-if="poll.sources">{{ counted(poll.sources.length, 'source') }} of power, signed</template>
            <TokenLabel v-else-if="poll.token" :chain-id="poll.chainId" :address="poll.token" />
            <template v-else>Any wallet</template>
            on {{ chainName(poll.chainId) }}
          </dd>
          <dt>Method</dt>
          <dd>{{ methodWords[poll.method].name }}</dd>
          <dt>Ballots</dt>
          <dd>{{ outcome.report.ballots.toLocaleString() }}</dd>
          <template v-if="poll.quorum > 0n">
            <dt>Quorum</dt>
            <dd>
              {{ outcome.report.turnout >= poll.quorum ? 'Reached' : 'Not reached' }}:
              <UserText :text="weightWords(poll, poll.quorum, token)" />
            </dd>
          </template>
          <dt>Closing time</dt>
          <dd>{{ formatMoment(poll.endTime) }}</dd>
        </dl>
      </section>
      <MethodPicture :poll="outcome.file.poll" :tally="outcome.report.tally" :token="outcome.file.token" />
    </template>
  </div>
</template>
