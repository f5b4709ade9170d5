import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import shipped from '../../../public/config.json' with { type: 'json' }
import { paths } from '../../devnet/paths.ts'
import { assertUnused } from '../../devnet/site.ts'
import { ports, retentionSeconds, type Fleet } from './fleet.ts'
import { nwakuToml } from './nwaku.ts'
import { caddyfile, composeYaml, keeperEnv } from './services.ts'

interface KitFile {
  path: string
  text: string
  isSecret?: boolean
}

const memberKeyFile = 'member-key.txt'
const packageRoot = dirname(paths.manifest)

/** The shipped chains, with the fleet in place of the public network. It holds no secret. */
function siteConfig({ clusterId, nodes, memberKey }: Fleet): string {
  const peers = nodes.map(({ host, peerId }) => `/dns4/${host}/tcp/443/wss/p2p/${peerId}`)
  const waku = { clusterId, shards: 1, peers, discovery: false, retentionSeconds, shardPublicKey: memberKey?.publicKey }
  return `${JSON.stringify({ ...shipped, waku }, null, 2)}\n`
}

/** The first host also gets the keeper. */
function kitFiles(fleet: Fleet): KitFile[] {
  const config = siteConfig(fleet)
  const files: KitFile[] = [
    { path: 'config.json', text: config },
    { path: '.gitignore', text: '# These hold private keys.\nnwaku.toml\nkeeper.env\nmember-key.txt\n' },
  ]
  if (fleet.memberKey) files.push({ path: memberKeyFile, text: `${fleet.memberKey.privateKey}\n`, isSecret: true })
  for (const [index, node] of fleet.nodes.entries()) {
    const { host } = node
    const hasKeeper = index === 0
    files.push(
      { path: join(host, 'nwaku.toml'), text: nwakuToml(fleet, node), isSecret: true },
      { path: join(host, 'Caddyfile'), text: caddyfile(host, hasKeeper) },
      { path: join(host, 'compose.yaml'), text: composeYaml(hasKeeper) },
    )
    if (hasKeeper) {
      files.push(
        { path: join(host, 'keeper.env'), text: keeperEnv(fleet), isSecret: true },
        { path: join(host, 'config.json'), text: config },
      )
    }
  }
  return files
}

/** An installed package always has the bundled command. A checkout has it after `npm run package`. */
function isBundled(): boolean {
  return existsSync(join(packageRoot, 'lib'))
}

/** Writes the kit into a new or empty folder. Only their owner can read the files that hold keys. */
export function writeKit(folder: string, fleet: Fleet): void {
  assertUnused(folder)
  const files = kitFiles(fleet)
  const clash = fleet.nodes.find(({ host }) => files.some(({ path }) => path === host))
  if (clash) throw new Error(`--host ${clash.host} is the name of one of the kit's files, not of a machine.`)

  for (const { path, text, isSecret } of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text, { flag: 'wx', mode: isSecret ? 0o600 : 0o644 })
  }
  if (!isBundled()) return
  // The keeper runs this very version, and its host needs no registry to get it.
  for (const part of ['lib', 'package.json']) {
    cpSync(join(packageRoot, part), join(folder, fleet.nodes[0]!.host, 'hustings', part), { recursive: true })
  }
}

export function nextSteps(folder: string, { nodes, memberKey }: Fleet): string {
  const config = join(folder, 'config.json')
  const keeperFolder = join(folder, nodes[0]!.host)
  const paragraphs = [
    `Wrote ${config}, and a folder for each of: ${nodes.map(({ host }) => host).join(', ')}.
Keep a private copy. The folders hold the nodes' keys, which cannot be made again.`,
    `1. Point each name at its machine, and open TCP ports 80, 443 and ${ports.relay} there.
2. Copy each folder to its machine, and run in it: docker compose up -d
3. Take the chains that you do not use out of ${config}, and test it: hustings doctor ${config}
4. Make the site: hustings export site --config ${config}`,
    `${keeperFolder} also has the optional keeper. docs/hosting.md explains each step.`,
  ]
  if (!isBundled()) {
    const target = join(keeperFolder, 'hustings')
    paragraphs.push(
      `The keeper still needs its program. Run npm run package, and copy lib and package.json into ${target}.`,
    )
  }
  if (memberKey) {
    paragraphs.push(`Give members the key in ${join(folder, memberKeyFile)}, privately. They enter it on the Network page.
doctor reads it from HUSTINGS_MEMBER_KEY.`)
  }
  if (nodes.length === 1) paragraphs.push('With one node, voting stops whenever it is down. Two are safer.')
  return paragraphs.join('\n\n')
}
