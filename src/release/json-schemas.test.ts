import { readFileSync } from 'node:fs'
import { Ajv } from 'ajv'
import { expect, test } from 'vitest'
import { jsonSchemas, schemaFolder } from './json-schemas.ts'

const read = (url) => JSON.parse(readFileSync(url, 'utf8'))
const released = (name) => read(new URL(`../../e2e/upgrades/ec06f21/${name}`, import.meta.url))
const validator = (name) => new Ajv().compile(read(new URL(name, schemaFolder)))

test.each(Object.keys(jsonSchemas))('%s is what npm run schemas writes', (name) => {
  expect(read(new URL(name, schemaFolder))).toEqual(jsonSchemas[name])
})

test('the schema of config.json takes the shipped files, and refuses mistakes', () => {
  const isValid = validator('config.schema.json')
  const config = read(new URL('../../public/config.json', import.meta.url))
  expect([config, released('config.json')].map((one) => isValid(one))).toEqual([true, true])
  for (const mistake of [{ version: 2 }, { chains: [] }, { witnesses: ['me'] }, { appname: 'x' }]) {
    expect(isValid({ ...config, ...mistake }), JSON.stringify(mistake)).toBe(false)
  }
})

test.each(['plain-result.json', 'weighted-result.json'])(
  'the result file’s schema takes %s, and refuses mistakes',
  (name) => {
    const isValid = validator('result.schema.json')
    const file = released(name)
    expect(isValid(file), JSON.stringify(isValid.errors)).toBe(true)
    const weightAsNumber = { ballots: [{ ...file.ballots[0], weight: 1 }] }
    for (const mistake of [{ format: 'other' }, { phase: 'over' }, { id: '0x12' }, { poll: {} }, weightAsNumber]) {
      expect(isValid({ ...file, ...mistake }), JSON.stringify(mistake)).toBe(false)
    }
  },
)
