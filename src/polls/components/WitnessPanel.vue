<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { useWallet } from '../../chain/wallet/store.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import PagedList from '../../ui/components/PagedList.vue'
import RefusalNotice from '../../ui/components/RefusalNotice.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import type { PollLink } from '../protocol/link.ts'
import { mayAttest } from '../rules/result.ts'
import { usePolls, type PollView } from '../store.ts'
import SigningProgress from './SigningProgress.vue'

const props = defineProps<{ link: PollLink; view: PollView }>()
const [polls, wallet] = [usePolls(), useWallet()]
const ids = shallowRef<string[]>([])
const witness = useAction(async () => (ids.value = await polls.witness(props.link)))

/** Anyone can make accounts, so one that the site does not name could only cloud the result by disagreeing. */
const witnesses = computed(() => props.view.result.witnesses.filter(({ named, agrees }) => named || agrees))
const mayWitness = computed(() => {
  const { account } = wallet
  const hasSigned = ids.value.length > 0 || witnesses.value.some(({ signer, agrees }) => signer === account && agrees)
  return !!account && account !== props.link.poll.owner && !hasSigned && mayAttest(props.view.result)
})
</script>

<template>
  <section
    v-if="witnesses.length > 0 || mayWitness || ids.length > 0 || witness.error"
    class="card stack"
    data-testid="witnesses"
  >
    <h2>Witnesses</h2>
    <p class="small muted">
      A witness says that they followed the whole poll, and signs its ballots. Only one that this site names can stand
      in for the author.
    </p>
    <PagedList v-slot="{ count }" :total="witnesses.length">
      <li v-for="{ signer, named, agrees } in witnesses.slice(0, count)" :key="signer" class="row">
        <AddressLabel :address="signer" :chain-id="link.poll.chainId" />
        <span v-if="named" class="badge accent">Named by this site</span>
        <span v-if="!agrees" class="badge warn">Differs from your count</span>
      </li>
    </PagedList>
    <SigningProgress :ids="ids" :view="view" />
    <NoticeBox v-if="witness.error" tone="bad">{{ witness.error }}</NoticeBox>
    <template v-if="mayWitness">
      <RefusalNotice />
      <button class="button" :aria-busy="witness.busy" @click="witness.run()">Sign as a witness</button>
    </template>
  </section>
</template>
