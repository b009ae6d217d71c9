// A bundle is its scripts, joined, so whatever one declares at its top level is a global in the others.
import { readFileSync, readdirSync } from "node:fs";
import js from "@eslint/js";
import globals from "globals";

const scripts = readdirSync("osmt/web").filter((name) => name.endsWith(".js")).map((name) => `osmt/web/${name}`);
const source = (path) => readFileSync(path, "utf8");
const declared = (path) => [...source(path).matchAll(/^(?:async )?(?:function|class|const|let) (\w+)/gm)].map(([, name]) => name);

export default scripts.map((path) => ({
  files: [path],
  languageOptions: {
    sourceType: /^export /m.test(source(path)) ? "module" : "script",
    globals: { ...globals.browser, ...Object.fromEntries(scripts.flatMap(declared).map((name) => [name, "readonly"])) },
  },
  rules: {
    ...js.configs.recommended.rules,
    "no-redeclare": ["error", { builtinGlobals: false }],
    "no-unused-vars": ["error", { vars: "local" }],
    eqeqeq: "error",
    "no-eval": "error",
    "no-restricted-properties": ["error", { property: "innerHTML", message: "Users' text must stay text." }],
  },
}));
