import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/", "**/target/", "bench/work/"] },
  js.configs.recommended,
  { files: ["static/**"], languageOptions: { globals: globals.browser } },
  { ignores: ["static/**"], languageOptions: { globals: globals.node } },
];
