<script setup lang="ts">
import { computed } from 'vue'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import CostLine from '../../ui/components/CostLine.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { useGovernance, type Call } from '../governance-store.ts'
import { spaceKey } from '../protocol/board.ts'

/** The foot of a form that writes to the registry. `call` is absent while the form has a mistake. */
const props = defineProps<{ space: TokenRef; label: string; call?: Call }>()
const [wallet, governance] = [useWallet(), useGovernance()]
const key = `registry/${spaceKey(props.space)}/${props.label}`
const save = useAction(() => governance.save(props.space, key, props.label, props.call!))
const tx = computed(() => (props.call && wallet.account ? { ...props.call, from: wallet.account } : undefined))
</script>

<template>
  <div class="stack tight">
    <CostLine :chain-id="space.chainId" :tx="tx" />
    <TransactionProgress :id="key" />
    <NoticeBox v-if="save.error" tone="bad">{{ save.error }}</NoticeBox>
    <div class="row">
      <button type="button" class="button primary" :disabled="!call" :aria-busy="save.busy" @click="save.run()">
        {{ label }}
      </button>
    </div>
  </div>
</template>
