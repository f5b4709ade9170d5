<script setup lang="ts">
import { useTitle } from '../../ui/composables/useTitle.ts'
import BackupSection from './BackupSection.vue'
import { features } from '../features.ts'
import { theme } from './theme.ts'

useTitle(() => 'Settings')
const themes = { system: 'Automatic', light: 'Light', dark: 'Dark' }
const sections = features.flatMap(({ settings }) => settings ?? [])
</script>

<template>
  <div class="narrow stack">
    <h1>Settings</h1>
    <section class="card stack">
      <h2>Appearance</h2>
      <div class="tabs" role="group" aria-label="Theme">
        <button v-for="(label, name) in themes" :key="name" :aria-pressed="theme === name" @click="theme = name">
          {{ label }}
        </button>
      </div>
    </section>
    <component :is="section" v-for="(section, index) in sections" :key="index" />
    <BackupSection />
  </div>
</template>
