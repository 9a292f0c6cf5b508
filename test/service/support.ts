import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { ts } from "ts-morph";
import { libraryName } from "../../server/rewrite/delivery/imports";
import { createService } from "../../server/service/service";
import { saveChange } from "../../server/service/write";

const folders = [];
process.on("exit", () => folders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** A temporary folder holding `files`. Objects are written as JSON. */
export function scratch(files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "unloop-")));
  folders.push(folder);
  const at = (name) => path.join(folder, name);
  const write = (name, content) => {
    fs.mkdirSync(path.dirname(at(name)), { recursive: true });
    fs.writeFileSync(at(name), typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    folder,
    at,
    write,
    read: (name) => fs.readFileSync(at(name), "utf8"),
    list: () =>
      fs
        .readdirSync(folder, { recursive: true })
        .filter((name) => fs.lstatSync(at(name)).isFile())
        .map((name) => name.replaceAll("\\", "/"))
        .sort(),
    node: (...args) => spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" }),
    tsc(...args) {
      return this.node(require.resolve("typescript/bin/tsc"), ...args);
    },
  };
}

/** A loop that `scriptedAnalyzer` rewrites to `code`, in which `$name` is a library export. */
export const loopBecoming = (code, kind = "safe runs", body = "{}") => `for (const _ of []) /*${kind}: ${code}*/ ${body}`;

/** Finds the loops made by `loopBecoming`, so that these tests do not depend on what the real rules print. */
export function scriptedAnalyzer(unit, options) {
  const findings = [];
  const visit = (node) => {
    const script = ts.isForOfStatement(node) && /^[^{]*?\/\*(\w+) (\w+): (.*?)\*\//s.exec(node.getText(unit.file));
    if (script) {
      const [, fix, family, template] = script;
      const span = { start: node.getStart(unit.file), end: node.end };
      const imports = [...template.matchAll(/\$(\w+)/g)].map(([, name]) => ({ name, local: libraryName(unit, name) }));
      const text = template
        .replace(/\$(\w+)/g, (_, name) => libraryName(unit, name))
        .replace("BODY", node.statement.getText(unit.file));
      const uses = [...template.matchAll(/\.(\w+)\(/g)].map(([, name]) => name);
      const rewrite = fix === "none" ? undefined : { uses, edits: [{ ...span, text }], imports, region: span, preview: text };
      const isShown = options.all || (family !== "collect" && fix !== "none");
      if (isShown)
        findings.push({
          rule: `${family}-rule`,
          family,
          fix,
          header: span,
          loop: span,
          message: "",
          explanation: "",
          assumptions: [],
          rewrite,
        });
    }
    ts.forEachChild(node, visit);
  };
  visit(unit.file);
  return findings;
}

export function project(files, findIdioms = scriptedAnalyzer) {
  const place = scratch(files);
  const logged = [];
  const service = createService({ log: (message) => logged.push(message), findIdioms });
  const plan = (name) => service.planFixAll(place.at(name), { all: true, wanted: () => true });
  return {
    ...place,
    service,
    logged,
    plan,
    analyze: (name, all = false) => service.analyze(place.at(name), { all }),
    /** Fixes the file on disk, and gives the messages about what was left out. */
    fix(name) {
      const text = service.textOf(place.at(name));
      const change = plan(name);
      if (change.fixed > 0) saveChange(place.at(name), text, change);
      for (const file of [place.at(name), ...change.libraryFiles.map((copy) => copy.path)]) service.changedOnDisk(file);
      return change.problems.map(({ message }) => message);
    },
    /** The type of the file's last variable. */
    typeIn(name) {
      const unit = service.unitOf(place.at(name));
      const { declarationList } = unit.file.statements.findLast(ts.isVariableStatement);
      return unit.checker().typeToString(unit.checker().getTypeAtLocation(declarationList.declarations[0].name));
    },
  };
}

/** No DOM, which takes longer to load than any of these tests. */
export const tsconfig = (compilerOptions = {}, rest = {}) => ({
  compilerOptions: { strict: true, lib: ["es2022"], types: [], ...compilerOptions },
  ...rest,
});
