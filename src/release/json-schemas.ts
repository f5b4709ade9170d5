// What `npm run schemas` runs: it writes docs/schemas from the validators that the page itself uses.
import { writeFileSync } from 'node:fs'
import { toJsonSchema } from '@valibot/to-json-schema'
import type { GenericSchema } from 'valibot'
import { configSchema } from '../config/schema.ts'
import { resultFileSchema } from '../polls/export/result-file.ts'

/** Rules that relate two values cannot be said in JSON Schema, and are left out. */
function describe(title: string, schema: GenericSchema): object {
  return { title, ...toJsonSchema(schema, { typeMode: 'input', errorMode: 'ignore' }) }
}

export const schemaFolder = new URL('../../docs/schemas/', import.meta.url)

export const jsonSchemas: Record<string, object> = {
  'config.schema.json': describe('The config.json of a Hustings site', configSchema),
  'result.schema.json': describe('The result file of a Hustings poll', resultFileSchema),
}

if (import.meta.main) {
  for (const [name, schema] of Object.entries(jsonSchemas)) {
    writeFileSync(new URL(name, schemaFolder), `${JSON.stringify(schema, null, 2)}\n`)
  }
}
