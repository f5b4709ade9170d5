<script setup lang="ts">
import { shallowRef } from 'vue'
import { useAction } from '../../ui/composables/useAction.ts'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { formatMoment } from '../../ui/format/time.ts'
import { canNotify, mayNotify } from '../notifications.ts'
import { deviceName } from '../keys/safety-code.ts'
import { useChat } from '../store.ts'

const chat = useChat()
const doomed = shallowRef<string>()

const isChecked = (event: Event): boolean => (event.target as HTMLInputElement).checked

const notify = useAction(async (box: HTMLInputElement) => {
  const refused = box.checked && (await Notification.requestPermission()) !== 'granted'
  if (refused) box.checked = false
  await chat.setPreference('notifications', box.checked)
  if (refused) throw new Error('This browser blocks notifications here. Allow them in its site settings first.')
})

const revoke = useAction((key: string) => {
  doomed.value = undefined
  return chat.revoke(key)
})
</script>

<template>
  <section class="card stack">
    <h2>Chat</h2>
    <p v-if="!chat.account || chat.state === 'off'" class="muted">
      <RouterLink to="/chat">Turn on chat</RouterLink> to see its settings and your devices.
    </p>
    <template v-else>
      <div class="stack tight">
        <label class="option">
          <input
            type="checkbox"
            :checked="chat.preferences.readReceipts"
            @change="chat.setPreference('readReceipts', isChecked($event))"
          />
          <span>Send read receipts<small>People see when you have read their messages in this browser.</small></span>
        </label>
        <label v-if="canNotify()" class="option">
          <input
            type="checkbox"
            :checked="chat.preferences.notifications && mayNotify()"
            @change="notify.run($event.target as HTMLInputElement)"
          />
          <span>Notify me of new messages<small>While a tab is open. It shows who wrote, and not what.</small></span>
        </label>
        <NoticeBox v-if="notify.error" tone="bad">{{ notify.error }}</NoticeBox>
      </div>
      <div>
        <h3>Your devices</h3>
        <p class="small muted">Each browser has a key of its own. Revoke any that you have lost or do not know.</p>
        <ul class="list">
          <li v-for="device in chat.devices" :key="device.key" class="row spread nowrap" data-testid="device">
            <div>
              <p class="row">
                <span class="mono">{{ deviceName(device.key) }}</span>
                <span v-if="device.here" class="badge accent">This browser</span>
                <span v-if="device.idle" class="badge warn">Too many devices: gets no messages</span>
              </p>
              <p class="small muted">{{ device.revoked ? 'Revoked' : 'Added' }} {{ formatMoment(device.date) }}</p>
            </div>
            <button
              v-if="!device.revoked"
              type="button"
              class="button small danger"
              :aria-label="`Revoke ${deviceName(device.key)}`"
              :disabled="revoke.busy"
              @click="doomed = device.key"
            >
              Revoke
            </button>
          </li>
        </ul>
      </div>
      <NoticeBox v-if="revoke.error" tone="bad">{{ revoke.error }}</NoticeBox>
      <ModalDialog v-if="doomed" :title="`Revoke ${deviceName(doomed)}?`" @close="doomed = undefined">
        <p>
          That device gets no new messages and can send none, and nobody can use its key from a backup. It keeps what it
          has already. This cannot be undone.
        </p>
        <button type="button" class="button danger" @click="revoke.run(doomed)">Sign and revoke</button>
      </ModalDialog>
    </template>
  </section>
</template>
