import js from "@eslint/js";
import globals from "globals";

const forbidden = (selector, message) => ({ selector, message });

export default [
  { ignores: [".venv/"] },
  {
    rules: {
      ...js.configs.recommended.rules,
      eqeqeq: "error",
      "no-eval": "error",
      // Otherwise a name that was not imported could pass for one of the window's.
      "no-restricted-globals": [
        "error",
        "close",
        "event",
        "find",
        "length",
        "name",
        "open",
        "parent",
        "screen",
        "self",
        "status",
        "stop",
        "top",
      ],
      "no-restricted-properties": [
        "error",
        { property: "innerHTML", message: "Users' text must stay text." },
      ],
      "no-restricted-syntax": [
        "error",
        forbidden(
          "ExportNamedDeclaration > VariableDeclaration[kind!='const']",
          "An import is a copy once linked, so export only constants.",
        ),
      ],
    },
  },
  { files: ["osmt/**"], languageOptions: { globals: globals.browser } },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
