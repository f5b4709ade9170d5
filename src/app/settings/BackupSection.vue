<script setup lang="ts">
import { shallowRef, watch } from 'vue'
import { useRoute, useRouter } from 'vue-router'
import { shortestPassphrase } from '../../storage/backup/file.ts'
import { askToPersist, isPersistent } from '../../storage/persist.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import AppIcon from '../../ui/components/AppIcon.vue'
import FormField from '../../ui/components/FormField.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'
import { formatMoment } from '../../ui/format/time.ts'
import UserText from '../../ui/components/UserText.vue'
import { isInAppBrowser } from '../../ui/device.ts'
import { erasesUnvisitedSites } from '../shell/safari-storage.ts'
import { previewBackup, restoreBackup, saveBackup, type Preview } from './backup.ts'

const route = useRoute()
const router = useRouter()
const secure = !!globalThis.crypto?.subtle
const dialog = shallowRef<'save' | 'restore'>()
const passphrase = shallowRef('')
const repeated = shallowRef('')
const file = shallowRef<File>()
const preview = shallowRef<Preview>()
const takeNetwork = shallowRef(false)
const restored = 'The backup has been restored.'
const outcome = shallowRef('restored' in route.query ? restored : undefined)
const persistent = useLoaded(() => true, isPersistent)
const refused = shallowRef(false)
if (outcome.value) void router.replace({ query: {} })

function show(next?: 'save' | 'restore'): void {
  dialog.value = next
  passphrase.value = repeated.value = ''
  file.value = preview.value = save.error = open.error = restore.error = undefined
  takeNetwork.value = false
  if (next) outcome.value = undefined
}

async function persist(): Promise<void> {
  refused.value = !(await askToPersist())
  await persistent.reload()
}

const save = useAction(async () => {
  if (passphrase.value !== repeated.value) throw new Error('The two passphrases differ.')
  await saveBackup(passphrase.value)
  show()
  // Inside an app the file is only offered, and the dialog that offers it says what to do.
  if (!isInAppBrowser()) outcome.value = 'The backup has been downloaded. Keep it, and its passphrase, somewhere safe.'
})

const open = useAction(async () => {
  const chosen = file.value
  if (!chosen) throw new Error('Choose a backup file first.')
  const opened = await previewBackup(chosen, passphrase.value)
  if (file.value === chosen) preview.value = opened
})

const restore = useAction(async (opened: Preview) => {
  const { added, reload } = await restoreBackup(opened, takeNetwork.value)
  if (reload) {
    history.replaceState(history.state, '', '#/settings?restored')
    return location.reload()
  }
  show()
  outcome.value =
    added === 0
      ? 'This browser already has everything in that backup.'
      : `${restored} On this gateway, chats and private polls last only until you reload.`
})

// `/settings?backup` goes straight to making one.
watch(
  () => 'backup' in route.query,
  (isAsked) => {
    if (!isAsked) return
    if (secure) show('save')
    void router.replace({ query: {} })
  },
  { immediate: true },
)
</script>

<template>
  <section class="card stack">
    <h2>Backup</h2>
    <p class="muted">
      Your chat keys, chats, polls, ballots and settings live only in this browser. A backup is one encrypted file that
      carries them to another browser, or to a new address of Hustings.
    </p>
    <NoticeBox v-if="!secure" tone="warn">Browsers encrypt only on HTTPS pages, so a backup needs one.</NoticeBox>
    <div v-else class="row">
      <button type="button" class="button primary" @click="show('save')">
        <AppIcon name="download" />Make a backup
      </button>
      <button type="button" class="button" @click="show('restore')">Restore a backup</button>
    </div>
    <NoticeBox v-if="outcome" tone="good" data-testid="backup">{{ outcome }}</NoticeBox>
    <p v-if="secure && !persistent.loading" class="small muted" role="status">
      <template v-if="persistent.value">This browser has agreed to keep the data until you clear it.</template>
      <template v-else-if="refused">This browser would not promise to keep the data, so keep a backup.</template>
      <template v-else-if="erasesUnvisitedSites()">
        This browser can erase the data after seven days without a visit, so keep a backup.
        <button type="button" class="link" @click="persist">Ask it to keep it</button>
      </template>
      <template v-else>
        This browser may clear the data when it runs short of space.
        <button type="button" class="link" @click="persist">Ask it to keep it</button>
      </template>
    </p>

    <ModalDialog v-if="dialog === 'save'" title="Make a backup" @close="show()">
      <form class="stack" @submit.prevent="save.run()">
        <p>Whoever has the file and its passphrase can read your chats and write as you. A lost passphrase is lost.</p>
        <FormField v-slot="field" label="Passphrase" :hint="`At least ${shortestPassphrase} characters.`">
          <input v-model="passphrase" v-bind="field" type="password" autocomplete="new-password" autofocus />
        </FormField>
        <FormField v-slot="field" label="Repeat it">
          <input v-model="repeated" v-bind="field" type="password" autocomplete="new-password" />
        </FormField>
        <NoticeBox v-if="save.error" tone="bad">{{ save.error }}</NoticeBox>
        <button class="button primary" :disabled="save.busy"><span v-if="save.busy" class="spinner" />Download</button>
      </form>
    </ModalDialog>

    <ModalDialog v-if="dialog === 'restore'" title="Restore a backup" @close="show()">
      <form v-if="!preview" class="stack" @submit.prevent="open.run()">
        <FormField v-slot="field" label="Backup file">
          <input v-bind="field" type="file" @change="file = ($event.target as HTMLInputElement).files?.[0]" />
        </FormField>
        <FormField v-slot="field" label="Passphrase">
          <input v-model="passphrase" v-bind="field" type="password" autocomplete="current-password" />
        </FormField>
        <NoticeBox v-if="open.error" tone="bad">{{ open.error }}</NoticeBox>
        <button class="button primary" :disabled="open.busy"><span v-if="open.busy" class="spinner" />Open</button>
      </form>
      <template v-else>
        <p role="status">
          This backup of {{ formatMoment(preview.backup.made) }} holds {{ counted(preview.polls, 'poll') }},
          {{ counted(preview.ballots, 'ballot') }} of yours in them, and the chats of
          {{ counted(preview.chats, 'account') }}. It is added to what this browser has, and replaces nothing.
        </p>
        <NoticeBox tone="warn">
          Restore only a backup that you made yourself. Its ballots, messages and keys are not checked again, so someone
          else’s file could show you false results, or let them read your chats.
        </NoticeBox>
        <label v-if="preview.network" class="option">
          <input v-model="takeNetwork" type="checkbox" />
          <span>
            Also use its network settings
            <small v-for="(line, index) in preview.network" :key="index"><UserText :text="line" /></small>
          </span>
        </label>
        <NoticeBox v-if="restore.error" tone="bad">{{ restore.error }}</NoticeBox>
        <button type="button" class="button primary" :disabled="restore.busy" @click="restore.run(preview)">
          <span v-if="restore.busy" class="spinner" />This backup is mine: restore it
        </button>
      </template>
    </ModalDialog>
  </section>
</template>
