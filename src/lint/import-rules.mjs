// The architecture, as an ESLint rule. It is JavaScript because ESLint may load it on a Node that strips no types.
import { readdirSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'

const source = resolve(import.meta.dirname, '..')

/** What each folder of the base may import. @type {Record<string, string[]>} */
const base = {
  async: [],
  contracts: [],
  storage: ['async'],
  waku: ['async', 'storage'],
  chain: ['async', 'storage', 'contracts'],
  config: ['storage', 'chain', 'waku'],
  ui: ['async', 'storage', 'chain', 'waku', 'config'],
}

/** These run in Node, never in the page. */
const tools = ['cli', 'devnet', 'hosting', 'keeper', 'lint', 'release']

/** The other features that a feature builds on. A feature that is not listed builds on none. @type {Record<string, string[]>} */
const buildsOn = {
  tokens: ['polls', 'proposals'],
  chat: ['polls'],
  community: ['polls', 'proposals', 'tokens', 'chat'],
}

/** Every other folder is a feature, so a new one cannot escape the rules. */
const features = readdirSync(source, { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && !(entry.name in base) && ![...tools, 'app'].includes(entry.name))
  .map(({ name }) => name)

/** @param {string} folder */
function mayImport(folder) {
  if (folder === 'app') return [...features, ...Object.keys(base)]
  return base[folder] ?? [...(buildsOn[folder] ?? []), ...Object.keys(base)]
}

/**
 * Says why one file may not import another, or gives nothing if it may.
 * @param {string} file A path below `src`.
 * @param {string} target A path below `src`, or the name of a package.
 * @param {{ isPackage?: boolean, onlyTypes?: boolean }} how
 * @returns {string | undefined}
 */
function importProblem(file, target, { isPackage = false, onlyTypes = false } = {}) {
  const [folder = '', room] = file.split('/')
  if (tools.includes(folder)) return undefined
  const isPure = features.includes(folder) && (room === 'protocol' || room === 'rules')
  const isComponent = file.endsWith('.vue')

  if (isPackage) {
    if (isPure && /^(vue|pinia|vue-router|@vueuse\/.*)$/.test(target)) return `${room}/ must run without Vue.`
    if (isComponent && !onlyTypes && /^ethers($|\/)/.test(target))
      return 'A component leaves ethers to a rule or a store.'
    return undefined
  }

  const [targetFolder = '', targetRoom = ''] = target.split('/')
  if (targetFolder !== folder) {
    if (!mayImport(folder).includes(targetFolder)) return `${folder} may import only: ${mayImport(folder).join(', ')}.`
    // An index.ts is part of the first screen. What would weigh on that is offered in exports/.
    if (features.includes(targetFolder) && !['index.ts', 'records.ts', 'exports'].includes(targetRoom)) {
      return 'Reach a feature through its index.ts or its exports/.'
    }
  }
  const isSync = features.includes(targetFolder) && targetRoom === 'sync'
  if (isPure && (isSync || /(^|[/-])store\.ts$|\.vue$|exports\/page\.ts$/.test(target))) {
    return `${room}/ holds plain functions: it imports no store, component or sync/ file.`
  }
  if (isComponent && (isSync || target.startsWith('chain/rpc/'))) {
    return 'A component gets its data, and the types of it, from a store.'
  }
  return undefined
}

/** @param {string} path */
const belowSource = (path) => relative(source, path).split(sep).join('/')

/** @type {import('eslint').Rule.RuleModule} */
export const importRules = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    /** @param {import('eslint').Rule.Node & { source?: { type: string, value?: unknown } | null, importKind?: string }} node */
    function check(node) {
      if (node.source?.type !== 'Literal') return
      const name = String(node.source.value)
      const isPackage = !name.startsWith('.')
      const target = isPackage ? name : belowSource(join(dirname(context.filename), name))
      const onlyTypes = node.importKind === 'type'
      const message = importProblem(belowSource(context.filename), target, { isPackage, onlyTypes })
      if (message) context.report({ node, message })
    }
    const kinds = ['ImportDeclaration', 'ImportExpression', 'ExportNamedDeclaration', 'ExportAllDeclaration']
    return Object.fromEntries(kinds.map((kind) => [kind, check]))
  },
}
