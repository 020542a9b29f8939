// Run from the project's root, so that it reaches the browser tests too.

import { fileURLToPath, URL } from "node:url";
import js from "@eslint/js";
import typescript from "typescript-eslint";
import noImportCycle from "./tools/no_import_cycle.js";

export default typescript.config({ ignores: ["**/gen/", "**/dist/"] }, js.configs.recommended, {
  files: ["**/*.ts"],
  extends: typescript.configs.recommendedTypeChecked,
  languageOptions: {
    parserOptions: {
      project: "tsconfig.json",
      tsconfigRootDir: fileURLToPath(new URL(".", import.meta.url)),
    },
  },
  plugins: { citygen: { rules: { "no-import-cycle": noImportCycle } } },
  rules: {
    "citygen/no-import-cycle": "error",
    "@typescript-eslint/no-floating-promises": [
      "error",
      { allowForKnownSafeCalls: [{ from: "package", package: "node:test", name: "test" }] },
    ],
    "no-restricted-properties": [
      "error",
      ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
        property,
        message: "Users' text must stay text: make elements with ui/dom.ts.",
      })),
    ],
  },
});
