<script setup lang="ts">
import { shallowRef } from 'vue'
import { useRouter } from 'vue-router'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import FormField from '../../ui/components/FormField.vue'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import { resolvePerson } from '../resolve-person.ts'

const emit = defineEmits<{ close: [] }>()
const router = useRouter()
const wallet = useWallet()
const typed = shallowRef('')

const start = useAction(async () => {
  const { account: peer, invite } = await resolvePerson(typed.value)
  if (peer === wallet.account) throw new Error('This is your own address.')
  emit('close')
  await router.push({ path: `/chat/${peer}`, query: { invite } })
})
</script>

<template>
  <ModalDialog title="New chat" @close="emit('close')">
    <form class="stack" @submit.prevent="start.run()">
      <FormField
        v-slot="field"
        label="Address, ENS name or invite link"
        hint="To use a QR code, point your phone’s camera at it."
        :error="start.error"
      >
        <input v-model="typed" v-bind="field" autofocus autocapitalize="off" autocomplete="off" spellcheck="false" />
      </FormField>
      <button class="button primary" :disabled="start.busy">Start chat</button>
    </form>
  </ModalDialog>
</template>
