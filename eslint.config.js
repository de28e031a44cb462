import js from "@eslint/js";
import globals from "globals";

export default [
  {ignores: ["build*/", "dist/", ".venv/"]},
  js.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "always", {null: "ignore"}],
      "max-lines": ["error", 500],
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      // Users' text stays text.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({property})),
      ],
    },
  },
  {files: ["server/dashboard/**"], languageOptions: {globals: globals.browser}},
  {files: ["tests/**"], languageOptions: {globals: {...globals.node, ...globals.browser}}},
];
