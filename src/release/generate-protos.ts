// What `npm run proto` runs. A feature's .proto file lies at its top, and the code made from it belongs in protocol/.
import { execSync } from 'node:child_process'
import { globSync, renameSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'

execSync('buf generate', { stdio: 'inherit' })
for (const file of globSync('src/*/*_pb.ts')) renameSync(file, join(dirname(file), 'protocol', basename(file)))
