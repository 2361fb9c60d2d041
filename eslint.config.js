import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig(
  { ignores: ["dist", ".cache", ".catnap", "build", "examples/*/build", "**/managed_components"] },
  // They stay as the release made them.
  { ignores: ["tests/release/fixtures"] },
  // It has decorators on functions, which only AssemblyScript can parse.
  { ignores: ["assembly/duration.ts"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["**/*.ts"],
    ignores: ["tests/**", "**/*.spec.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    // AssemblyScript: == is strict, 64-bit literals are exact, and namespaces cost nothing.
    files: ["assembly/**", "tests/specs/**", "template/**", "examples/**", "**/*.spec.ts"],
    rules: {
      eqeqeq: "off",
      "no-loss-of-precision": "off",
      "@typescript-eslint/no-namespace": "off",
    },
  },
  {
    files: ["**/*.js"],
    languageOptions: { globals: { process: "readonly", console: "readonly", URL: "readonly" } },
  },
);
