import { parseSync, Visitor, type ESTree } from 'vite'
import type { MissingApis } from './missing-apis.ts'

export interface Script {
  name: string
  code: string
  /** The members that are added before it runs, such as `URL.parse`. */
  polyfilled: Set<string>
}

/** A place where a script needs something to exist. */
interface Use {
  kind: 'global' | 'member' | 'method' | 'syntax'
  /** The last part of what is used: `parse` for `URL.parse`. */
  name: string
  owner?: string
  start: number
}

interface Scan {
  uses: Use[]
  /** Names that the script tests for, as in `typeof x.name`, `'name' in x` or `x.name?.()`. */
  tested: Set<string>
  /** Names of the methods and properties that the script itself defines. */
  defined: Set<string>
}

/** The interfaces behind the globals that are not named after theirs. */
const interfaces = new Map([
  ['navigator', 'Navigator'],
  ['document', 'Document'],
  ['performance', 'Performance'],
  ['crypto', 'Crypto'],
])
/** The minifier's own names may happen to spell a short global, such as `ML` or `GPU`. */
const longestMinifiedName = 3
const globalObjects = ['window', 'self', 'globalThis']

/**
 * Lists what the scripts use that the oldest Safari lacks. Bundled code has no types, so this goes by names: a use is
 * excused if its script tests for that name, and a method call also if any script defines a method of that name.
 */
export function findUnsupported(scripts: Script[], missing: MissingApis): string[] {
  const scans = scripts.map((script) => ({ ...script, ...scan(script) }))
  const defined = new Set(scans.flatMap((script) => [...script.defined]))

  return scans.flatMap(({ name: file, code, polyfilled, uses, tested }) => {
    function whatIsMissing({ kind, name, owner }: Use): string | undefined {
      if (kind === 'syntax') return name
      if (tested.has(name)) return undefined
      if (kind === 'global') return name.length > longestMinifiedName && missing.globals.has(name) ? name : undefined
      const member = `${owner}.${name}`
      if (kind === 'member') return missing.members.has(member) && !polyfilled.has(member) ? member : undefined
      const members = defined.has(name) ? undefined : missing.methods.get(name)
      return members?.some((one) => polyfilled.has(one)) ? undefined : members?.[0]
    }
    const found = new Map<string, string>()
    for (const use of uses) {
      const what = whatIsMissing(use)
      const excerpt = what && code.slice(Math.max(0, use.start - 40), use.start + 60).replace(/\s+/g, ' ')
      if (what && !found.has(use.name)) found.set(use.name, `${file} uses ${what}: …${excerpt}…`)
    }
    return [...found.values()]
  })
}

function textOf(node: ESTree.Node | undefined): string | undefined {
  if (node?.type === 'TemplateLiteral') return node.quasis.map(({ value }) => value.cooked).join('')
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined
}

/** `b` for each of `b`, `a.b` and `a?.b`. */
function lastName(node: ESTree.Node): string | undefined {
  if (node.type === 'ChainExpression') return lastName(node.expression)
  if (node.type === 'MemberExpression') return node.computed ? textOf(node.property) : lastName(node.property)
  return node.type === 'Identifier' ? node.name : textOf(node)
}

/** `URL` for both `URL` and `window.URL`. */
function globalName(node: ESTree.Node): string | undefined {
  if (node.type === 'Identifier') return node.name
  const isOnGlobal = node.type === 'MemberExpression' && globalObjects.includes(globalName(node.object) ?? '')
  return isOnGlobal ? lastName(node) : undefined
}

/** The compiler rewrites newer syntax, except in a regular expression: that would only fail later, when it runs. */
function regexProblem(pattern = '', flags = ''): string | undefined {
  if (flags.includes('v')) return 'the v flag of a regular expression'
  const bare = pattern.replace(/\\./gs, '').replace(/\[.*?\]/gs, '')
  if (/\(\?(?:[ims]+|[ims]*-[ims]+):/.test(bare)) return 'a modifier in a regular expression'
  const groups = bare.match(/\(\?<\w+>/g) ?? []
  return new Set(groups).size < groups.length ? 'a repeated group name in a regular expression' : undefined
}

function scan({ name: file, code }: Script): Scan {
  const { uses, tested, defined }: Scan = { uses: [], tested: new Set(), defined: new Set() }
  function use(kind: Use['kind'], name: string | undefined, { start }: ESTree.Node, owner?: string): void {
    if (name) uses.push({ kind, name, owner, start })
  }
  function note(names: Set<string>, node: ESTree.Node): void {
    names.add(lastName(node) ?? '')
  }
  function call(node: ESTree.CallExpression | ESTree.NewExpression): void {
    if (node.type === 'CallExpression' && node.optional) return note(tested, node.callee)
    const name = globalName(node.callee)
    use('global', name, node)
    if (name === 'RegExp') use('syntax', regexProblem(textOf(node.arguments[0]), textOf(node.arguments[1])), node)
    if (node.callee.type === 'MemberExpression') use('method', lastName(node.callee), node.callee.property)
  }

  const { program, errors } = parseSync(file, code)
  if (errors[0]) throw new Error(`${file} cannot be parsed: ${errors[0].message}`)
  new Visitor({
    CallExpression: call,
    NewExpression: call,
    MemberExpression(node) {
      if (node.optional) return note(tested, node.object)
      const owner = globalName(node.object)
      use('global', owner, node)
      if (owner) use('member', lastName(node), node, interfaces.get(owner) ?? owner)
    },
    ClassDeclaration: (node) => use('global', node.superClass ? globalName(node.superClass) : undefined, node),
    ClassExpression: (node) => use('global', node.superClass ? globalName(node.superClass) : undefined, node),
    BinaryExpression(node) {
      if (node.operator === 'instanceof') use('global', globalName(node.right), node)
      if (node.operator === 'in' || /^[=!]=/.test(node.operator)) note(tested, node.left)
    },
    UnaryExpression(node) {
      if (node.operator === 'typeof' || node.operator === '!') note(tested, node.argument)
    },
    LogicalExpression: (node) => note(tested, node.left),
    ConditionalExpression: (node) => note(tested, node.test),
    IfStatement: (node) => note(tested, node.test),
    Property: (node) => note(defined, node.key),
    MethodDefinition: (node) => note(defined, node.key),
    PropertyDefinition: (node) => note(defined, node.key),
    AssignmentExpression: (node) => note(defined, node.left),
    Literal(node) {
      if ('regex' in node) use('syntax', regexProblem(node.regex.pattern, node.regex.flags), node)
    },
    VariableDeclaration: (node) => use('syntax', node.kind.endsWith('using') ? 'a using declaration' : undefined, node),
    ImportAttribute: (node) => use('syntax', 'an import attribute', node),
    Decorator: (node) => use('syntax', 'a decorator', node),
  }).visit(program)
  return { uses, tested, defined }
}
