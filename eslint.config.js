import js from '@eslint/js'
import vue from 'eslint-plugin-vue'
import globals from 'globals'
import ts from 'typescript-eslint'
import { importRules } from './src/lint/import-rules.mjs'

const tests = ['**/*.test.ts', '**/testing/**']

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
    ignores: tests,
    languageOptions: {
      parserOptions: {
        project: './tsconfig.json',
        tsconfigRootDir: import.meta.dirname,
        extraFileExtensions: ['.vue'],
      },
    },
    plugins: { hustings: { rules: { imports: importRules } } },
    rules: {
      'hustings/imports': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
    },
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
]
