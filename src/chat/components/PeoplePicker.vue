<script setup lang="ts">
import { computed, ref, shallowRef } from 'vue'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import FormField from '../../ui/components/FormField.vue'
import { maxGroupSize } from '../protocol/change.ts'
import { resolvePerson } from '../resolve-person.ts'
import { useChat } from '../store.ts'

/** Lets the user tick contacts and type others. The contacts in `except` are not offered. */
const { except = [] } = defineProps<{ except?: string[] }>()
const chat = useChat()
const ticked = ref<string[]>([])
const typed = shallowRef('')
const contacts = computed(() =>
  chat.conversations.flatMap(({ peer, roster, status }) =>
    !roster && status === 'accepted' && !except.includes(peer) ? [peer] : [],
  ),
)

async function resolve(entry: string): Promise<string> {
  try {
    const { account, invite } = await resolvePerson(entry)
    if (invite) await chat.takeInvite(account, invite)
    return account
  } catch (cause) {
    throw new Error(`${entry.slice(0, 44)}: ${(cause as Error).message}`, { cause })
  }
}

/** Gives the chosen addresses, or throws an error that names the first entry that cannot be read. */
async function chosen(): Promise<string[]> {
  const entries = new Set(typed.value.split(/[\s,;，；、]+/).filter(Boolean))
  if (entries.size > maxGroupSize) throw new Error(`A group can have ${maxGroupSize} people.`)
  const accounts = [...ticked.value]
  for (const entry of entries) accounts.push(await resolve(entry))
  return accounts
}

defineExpose({ chosen })
</script>

<template>
  <fieldset v-if="contacts.length > 0">
    <legend>Your contacts</legend>
    <div class="stack tight contacts">
      <label v-for="account in contacts" :key="account" class="option">
        <input v-model="ticked" type="checkbox" :value="account" />
        <AddressLabel :address="account" plain />
      </label>
    </div>
  </fieldset>
  <FormField v-slot="field" label="People to invite" hint="Addresses, ENS names or invite links, one on each line.">
    <textarea v-model="typed" v-bind="field" rows="3" autocapitalize="off" autocomplete="off" spellcheck="false" />
  </FormField>
</template>

<style scoped>
.contacts {
  max-height: 12rem;
  overflow-y: auto;
}
</style>
