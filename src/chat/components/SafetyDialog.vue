<script setup lang="ts">
import { computed } from 'vue'
import { useAction } from '../../ui/composables/useAction.ts'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import { counted } from '../../ui/format/text.ts'
import { useChat } from '../store.ts'

const { peer } = defineProps<{ peer: string }>()
const emit = defineEmits<{ close: [] }>()
const chat = useChat()
const contact = computed(() => chat.contact(peer))
const blockable = computed(() => chat.state === 'on' && chat.conversation(peer)?.status !== 'blocked')

const confirm = useAction(async () => {
  await chat.confirmSafetyCode(peer)
  emit('close')
})
const block = useAction(async () => {
  await chat.block(peer)
  emit('close')
})
</script>

<template>
  <ModalDialog title="Safety" @close="emit('close')">
    <template v-if="contact?.devices">
      <p>
        Your messages go to {{ counted(contact.devices, 'device') }} of theirs. Compare this code with them in person or
        on a call. If it is the same, you both see the same devices.
      </p>
      <p class="mono code" dir="ltr" data-testid="safety-code">
        <span v-for="(group, index) in contact.safetyCode.split(' ')" :key="index">{{ group }}{{ ' ' }}</span>
      </p>
      <p v-if="!contact.withoutForwardSecrecy" class="small muted">
        Your devices and theirs replace their encryption keys daily, and delete old ones after a few days. A key that is
        stolen later opens no recording from before that. This design has not been audited.
      </p>
      <button type="button" class="button primary" @click="confirm.run()">The codes match</button>
    </template>
    <p v-else>There is no safety code to compare until they have turned on chat.</p>
    <button v-if="blockable" type="button" class="button danger" @click="block.run()">Block this address</button>
  </ModalDialog>
</template>

<style scoped>
.code {
  display: grid;
  grid-template-columns: repeat(4, 1fr);
  gap: var(--space-2);
  padding: var(--space-3);
  border-radius: var(--radius-small);
  background: var(--surface-2);
  font-size: 1rem;
  text-align: center;
}
</style>
