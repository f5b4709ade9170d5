<script setup lang="ts">
import { computed, shallowReactive, shallowRef } from 'vue'
import { displayAddress } from '../../chain/address.ts'
import { amountToInput } from '../../chain/amount.ts'
import type { Token } from '../../chain/token/token.ts'
import FormField from '../../ui/components/FormField.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { calls } from '../governance-store.ts'
import { limits, readDetails, type DetailsForm, type Profile } from '../rules/profile.ts'
import { shrinkLogo } from '../shrink-logo.ts'
import SaveCall from './SaveCall.vue'
import SpaceLogo from './SpaceLogo.vue'

const { token, profile } = defineProps<{ token: Token; profile: Profile }>()
const form = shallowReactive<DetailsForm>({
  description: profile.description,
  links: profile.links.join('\n'),
  channels: profile.channels.join(' '),
  minPower: profile.minPower > 0n ? amountToInput(profile.minPower, token.decimals) : '',
  authors: profile.authors.map(displayAddress).join('\n'),
})
const logo = shallowRef(profile.logo)
const read = computed(() => readDetails(form, token.decimals))
const call = computed(() => read.value.details && calls.setProfile(token, profile, read.value.details, logo.value))
const choose = useAction(async ({ target }: Event) => {
  const [file] = (target as HTMLInputElement).files ?? []
  if (file) logo.value = await shrinkLogo(file)
})
</script>

<template>
  <section class="card stack" aria-label="Edit the profile">
    <h2>Profile</h2>
    <FormField
      v-slot="field"
      label="Description"
      :hint="`Plain text of up to ${limits.description.toLocaleString()} characters.`"
      :error="read.errors.description"
    >
      <textarea v-bind="field" v-model="form.description" rows="4" dir="auto" />
    </FormField>
    <FormField
      v-slot="field"
      label="Links"
      :hint="`Up to ${limits.links}, one on each line.`"
      :error="read.errors.links"
    >
      <textarea v-bind="field" v-model="form.links" rows="2" dir="ltr" placeholder="https://" />
    </FormField>
    <FormField
      v-slot="field"
      label="Logo"
      hint="It is cropped to a square, made small, and stored on the chain."
      :error="choose.error"
    >
      <input v-bind="field" type="file" accept="image/png,image/jpeg,image/webp" @change="choose.run" />
    </FormField>
    <div v-if="logo !== '0x'" class="row">
      <SpaceLogo :logo="logo" :size="64" />
      <button type="button" class="button small" @click="logo = '0x'">Remove the picture</button>
    </div>
    <FormField
      v-slot="field"
      label="Channels"
      :hint="`Up to ${limits.channels} names, with spaces between. With none, there is one called general.`"
      :error="read.errors.channels"
    >
      <input v-bind="field" v-model="form.channels" autocomplete="off" />
    </FormField>
    <h3>Who may list a poll</h3>
    <p class="muted">
      Leave both empty to let every holder. Admins and moderators always may. Other polls still work through their
      links.
    </p>
    <FormField v-slot="field" label="Minimum voting power" :error="read.errors.minPower">
      <input v-bind="field" v-model="form.minPower" inputmode="decimal" autocomplete="off" />
    </FormField>
    <FormField
      v-slot="field"
      label="Named authors"
      :hint="`Up to ${limits.authors} addresses, one on each line. They need no power.`"
      :error="read.errors.authors"
    >
      <textarea v-bind="field" v-model="form.authors" rows="2" class="mono" spellcheck="false" />
    </FormField>
    <SaveCall :space="token" label="Save the profile" :call="call" />
  </section>
</template>
