import { spawnSync } from "node:child_process";
import path from "node:path";
import { scratch } from "../service/support";

export const ROOT = path.resolve(__dirname, "../..");
export const CLI = path.join(ROOT, "dist/unloop.cjs");
/** With `CI`, under which colour libraries like to colour a pipe. */
export const PLAIN_ENV = { ...process.env, CI: "true", FORCE_COLOR: undefined, NO_COLOR: undefined };

/** Each prints its result, and has one loop of the kind that it is named for. */
export const SAFE = `const xs = [1, 1, 2, 3, 3];
const groups = [];
for (const x of xs) {
  const last = groups[groups.length - 1];
  if (last && last[last.length - 1] === x) last.push(x);
  else groups.push([x]);
}
console.log(JSON.stringify(groups));
`;
export const SAFE_OUTPUT = "[[1,1],[2],[3,3]]\n";
export const REVIEW = `function prune(list, isDead) {
  for (let i = list.length - 1; i >= 0; i--) {
    if (isDead(list[i] - 1)) list.splice(i, 1);
  }
  return list;
}
console.log(prune([1, 0, 0, 2], (x) => x < 0).join());
`;
export const BUG = `const xs = [1, 0, 0, 2];
for (let i = 0; i < xs.length; i++) {
  if (xs[i] === 0) xs.splice(i, 1);
}
console.log(xs.join());
`;
export const COLLECT = `const xs = [1, 2, 3];
const doubled = [];
for (const x of xs) doubled.push(x * 2);
console.log(doubled.join());
`;

/** A package in a temporary folder, and the built command run in it. */
export function cliProject(files) {
  const place = scratch({ "package.json": {}, ...files });
  const run = (args, env = {}) =>
    spawnSync(process.execPath, [CLI, ...args], { cwd: place.folder, encoding: "utf8", env: { ...PLAIN_ENV, ...env } });
  return {
    ...place,
    run,
    unloop: (...args) => run(args),
    json: (...args) => JSON.parse(run(["check", "--format", "json", ...args]).stdout),
  };
}
