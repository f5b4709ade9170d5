<script setup lang="ts">
import ModalDialog from '../../ui/components/ModalDialog.vue'
import UserText from '../../ui/components/UserText.vue'

defineProps<{ name: string; host: string }>()
defineEmits<{ close: [allowed?: boolean] }>()
</script>

<template>
  <ModalDialog title="Look up this name?" @close="$emit('close')">
    <p>
      <strong><UserText :text="name" /></strong> is kept off-chain, by a server at
      <strong dir="ltr">{{ host }}</strong>. Asking it shows that server your IP address and the name.
    </p>
    <p class="small muted">If you agree, other names on that server are looked up too, until you reload.</p>
    <div class="row">
      <button type="button" class="button primary" @click="$emit('close', true)">Look it up</button>
      <button type="button" class="button" @click="$emit('close')">Not now</button>
    </div>
  </ModalDialog>
</template>
