// Runs one mocha job in a process of its own, so that nothing a test does can spoil the final count.
import fs from "node:fs";
import { type MochaJob, runMocha } from "./mocha-run";

void runMocha(JSON.parse(fs.readFileSync(process.argv[2]!, "utf8")) as MochaJob).then(() => process.exit(0));
