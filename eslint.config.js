import js from '@eslint/js'
import vue from 'eslint-plugin-vue'
import globals from 'globals'
import ts from 'typescript-eslint'

const features = ['polls', 'proposals', 'tokens', 'chat']
const base = ['async', 'waku', 'chain', 'storage', 'ui']

/** What each folder of `src` may import. The list has no circle. */
const mayImport = {
  app: [...features, ...base, 'contracts'],
  tokens: ['polls', 'proposals', ...base, 'contracts'],
  proposals: [...base, 'contracts'],
  chat: ['polls', ...base],
  polls: base,
  ui: ['async', 'chain', 'waku', 'storage'],
  waku: ['async', 'storage'],
  chain: ['async', 'storage', 'contracts'],
  storage: ['async'],
  async: [],
  contracts: [],
}

const layers = Object.entries(mayImport).map(([folder, allowed]) => {
  const barred = [...Object.keys(mayImport), 'devnet', 'release'].filter(
    (other) => other !== folder && !allowed.includes(other),
  )
  const patterns = [
    { regex: `^(\\.\\./)+(${barred.join('|')})/`, message: `${folder} may import only: ${allowed.join(', ')}.` },
    { regex: `^(\\.\\./)+(${features.join('|')})/(?!index\\.ts$)`, message: 'Reach a feature through its index.ts.' },
  ]
  return {
    files: [`src/${folder}/**/*.{ts,vue}`],
    ignores: ['**/*.test.ts', '**/testing/**'],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  }
})

export default [
  { ignores: ['dist', 'lib', '.cache', '.devnet', 'test-results', 'src/contracts/generated', '**/*_pb.ts'] },
  js.configs.recommended,
  ...ts.configs.recommended,
  ...vue.configs['flat/essential'],
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['**/*.vue'],
    languageOptions: { parserOptions: { parser: ts.parser } },
    // The type checker knows more names than the linter does.
    rules: { 'no-undef': 'off', 'vue/no-v-html': 'error' },
  },
  { rules: { eqeqeq: 'error', '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] } },
  {
    files: ['src/**/*.ts', 'src/**/*.vue'],
    ignores: ['**/*.test.ts', '**/testing/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['**/*.test.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'ExpressionStatement > CallExpression[callee.object.name="fc"][callee.property.name="assert"]',
          message: 'fc.assert returns a promise. Unless it is awaited, the test cannot fail.',
        },
      ],
    },
  },
  ...layers,
]
