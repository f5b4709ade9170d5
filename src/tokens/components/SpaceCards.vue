<script setup lang="ts">
import { shallowRef } from 'vue'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import { spacePath } from '../paths.ts'
import SpaceCard from './SpaceCard.vue'

defineProps<{ title: string; tokens: TokenRef[] }>()
const pageSize = 24
const room = shallowRef(pageSize)
</script>

<template>
  <section v-if="tokens.length > 0" class="stack" :aria-label="title">
    <h2>{{ title }}</h2>
    <ul class="cards">
      <li v-for="token in tokens.slice(0, room)" :key="spacePath(token)"><SpaceCard :space="token" /></li>
    </ul>
    <div v-if="tokens.length > room" class="row">
      <button type="button" class="button" @click="room += pageSize">Show more</button>
    </div>
  </section>
</template>
