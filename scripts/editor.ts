// Opens a copy of the demo project in a VS Code that has the package installed, apart from the user's own profile.
import { randomBytes } from "node:crypto";
import path from "node:path";
import { startCodeServer } from "./editor/code-server";
import { runDesktopCli, usesDesktop } from "./editor/desktop";
import { createProfile } from "./editor/profile";
import { copyDemo, makeScratch } from "./editor/tools";
import { installVsix } from "./editor/window";
import { buildProduct, packageExtension, VSIX } from "./package/vsix";
import { runScript } from "./run-script";

runScript(async () => {
  console.log("Building unloop.vsix…");
  buildProduct();
  packageExtension();

  const scratch = makeScratch();
  const folder = copyDemo(scratch);
  const file = path.join(folder, "src/timeline.ts");
  const profile = createProfile(path.join(scratch, "profile"));
  await installVsix(profile, VSIX);
  console.log(`The demo's copy is in ${folder}.`);
  if (usesDesktop()) return runDesktopCli(profile, ["--disable-workspace-trust", "--new-window", folder, file]);

  const password = randomBytes(12).toString("hex");
  const server = await startCodeServer(profile, { password });
  console.log(`\nVS Code is running for your browser; Ctrl+C stops it.\n\n  ${server.urlOf(folder, { openFile: file })}`);
  console.log(`\n  Password: ${password}`);
});
