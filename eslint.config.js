import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

/** Imports run one way: cli, io → src/index → solve → model → bindings → the module. */
function mayNotImport(files, ...patterns) {
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

export default tseslint.config(
  { ignores: ["**/build/", "**/dist/", "**/node_modules/"] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      "no-eval": "error",
      "no-new-func": "error",
      "@typescript-eslint/no-unused-expressions": ["error", { allowTaggedTemplates: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["{assembly,bindings,playground,src}/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  // AssemblyScript inlines only methods without a decorator that other tools cannot parse.
  { files: ["assembly/**"], rules: { "@typescript-eslint/no-extraneous-class": "off" } },
  mayNotImport(["bindings/**"], "**/src/**", "node:*"),
  mayNotImport(["src/model/**"], "**/solve/**", "**/report/**", "**/io/**", "**/cli/**", "node:*"),
  mayNotImport(["src/solve/**", "src/report/**", "src/*.ts"], "**/io/**", "**/cli/**", "node:*"),
);
