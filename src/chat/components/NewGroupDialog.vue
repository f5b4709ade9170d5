<script setup lang="ts">
import { shallowRef, useTemplateRef } from 'vue'
import { useRouter } from 'vue-router'
import FormField from '../../ui/components/FormField.vue'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import RefusalNotice from '../../ui/components/RefusalNotice.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { useChat } from '../store.ts'
import PeoplePicker from './PeoplePicker.vue'

const emit = defineEmits<{ close: [] }>()
const chat = useChat()
const router = useRouter()
const name = shallowRef('')
const picker = useTemplateRef('picker')

const create = useAction(async () => {
  const group = await chat.createGroup(name.value, await picker.value!.chosen())
  emit('close')
  await router.push(`/chat/${group}`)
})
</script>

<template>
  <ModalDialog title="New group" @close="emit('close')">
    <form class="stack" @submit.prevent="create.run()">
      <FormField v-slot="field" label="Group name">
        <input v-model="name" v-bind="field" autofocus autocomplete="off" dir="auto" />
      </FormField>
      <PeoplePicker ref="picker" />
      <NoticeBox v-if="create.error" tone="bad">{{ create.error }}</NoticeBox>
      <RefusalNotice />
      <button class="button primary" :disabled="create.busy">Create group</button>
    </form>
  </ModalDialog>
</template>
