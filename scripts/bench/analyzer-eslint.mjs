// ESLint with only eslint-plugin-unicorn's loop rules, on the files listed on standard input. Prints how much it found.
import fs from "node:fs";
import { ESLint } from "eslint";
import unicorn from "eslint-plugin-unicorn";

const files = fs.readFileSync(0, "utf8").split("\n");
const isTypeScript = files.some((file) => file.endsWith(".ts"));
const eslint = new ESLint({
  overrideConfigFile: true,
  allowInlineConfig: false,
  overrideConfig: {
    files: ["**/*.js", "**/*.ts"],
    languageOptions: isTypeScript ? { parser: (await import("typescript-eslint")).parser } : {},
    plugins: { unicorn },
    rules: { "unicorn/no-for-loop": "warn", "unicorn/no-array-for-each": "warn" },
  },
});
const results = await eslint.lintFiles(files);
const unread = results.find(({ messages }) => messages.some(({ ruleId }) => ruleId === null));
if (unread) throw new Error(`ESLint did not read ${unread.filePath}: ${unread.messages[0].message}`);
console.log(results.reduce((sum, { warningCount }) => sum + warningCount, 0));
