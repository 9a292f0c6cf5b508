import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

// A section is a script scripts/bench/NAME.ts that prints its figures. Files named NAME-part.ts are its helpers.
const folder = path.join(__dirname, "bench");
const sections = fs.readdirSync(folder).flatMap((file) => /^([a-z]+)\.ts$/.exec(file)?.[1] ?? []);
const asked = process.argv.slice(2);

const unknown = asked.filter((name) => !sections.includes(name));
if (unknown.length > 0) {
  console.error(`No benchmark is called ${unknown.join(" or ")}. There are: ${sections.join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0]?.model ?? "an unknown processor"}`);
for (const name of asked.length > 0 ? asked : sections) {
  console.log(`\n# ${name}\n`);
  // Each gets a process of its own, so that none inherits another's heap or optimised code.
  const { status } = spawnSync(process.execPath, [...process.execArgv, path.join(folder, `${name}.ts`)], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
