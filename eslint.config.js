const js = require("@eslint/js");
const reactHooks = require("eslint-plugin-react-hooks");
const globals = require("globals");
const tseslint = require("typescript-eslint");

/** The folders of src/, top first. A folder may import only from those after it. */
const LAYERS = ["cli", "http", "engine", "import", "resolvers", "udf", "auth", "db", "values"];

function layerRule(layer, depth) {
  const above = [...LAYERS.slice(0, depth), ...(depth > 0 ? ["index"] : [])];
  const patterns = above.map((name) => ({
    regex: `^(\\.\\./)+${name}(/|$)`,
    message: `src/${layer} sits below src/${name}; see docs/architecture.md.`,
  }));
  return { files: [`src/${layer}/**/*.ts`], rules: { "no-restricted-imports": ["error", { patterns }] } };
}

module.exports = tseslint.config(
  { ignores: ["dist/", "data/", "bench/.node/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: "error", "no-eval": "error", "no-new-func": "error" },
  },
  { files: ["**/*.js"], languageOptions: { sourceType: "commonjs" } },
  { files: ["tests/**"], languageOptions: { globals: { ...globals.jest, packageGlobal: "readonly" } } },
  {
    files: ["src/**/*.ts", "console/**/*.{ts,tsx}"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/no-unnecessary-condition": ["error", { allowConstantLoopConditions: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  {
    files: ["console/**/*.{ts,tsx}"],
    plugins: { "react-hooks": reactHooks },
    rules: {
      "react-hooks/rules-of-hooks": "error",
      "react-hooks/exhaustive-deps": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: "[name=/^(dangerouslySetInnerHTML|innerHTML|outerHTML|insertAdjacentHTML)$/]",
          message: "Stored text is shown as text.",
        },
      ],
    },
  },
  // They hand functions to the browser.
  { files: ["tests/console/**"], languageOptions: { globals: globals.browser } },
  ...LAYERS.map(layerRule),
);
