import path from "node:path";
import { ts } from "ts-morph";
import { obstacleToImporting } from "../../server/rewrite/delivery/availability";
import { libraryName } from "../../server/rewrite/delivery/imports";
import { createService } from "../../server/service/service";
import { saveChange } from "../../server/service/write";
import { scratch } from "../service/support";

/** A loop that becomes `code`. There `$name` is our function, `$name<lodash>` a package's and `$name<./b.ts>` a file's. */
export const loopBecoming = (code) => `for (const none of []) {\n  // ${code}\n}`;

function scriptedAnalyzer(unit, { project }) {
  const originOf = (place) =>
    !place
      ? { kind: "function" }
      : place.startsWith(".")
        ? { kind: "project", file: path.resolve(path.dirname(unit.file.fileName), place) }
        : { kind: "package", specifier: place };
  return unit.file.statements.filter(ts.isForOfStatement).map((loop) => {
    const imports = [];
    const text = /\/\/ (.*)/.exec(loop.getText(unit.file))[1].replace(/\$(\w+)(?:<(.*?)>)?/g, (_, name, place) => {
      imports.push({ name, from: originOf(place), local: libraryName(unit, name, originOf(place)) });
      return imports.at(-1).local;
    });
    const span = { start: loop.getStart(unit.file), end: loop.end };
    const obstacle = imports.map((wanted) => obstacleToImporting(unit, wanted, project)).find(Boolean);
    const rewrite = { uses: [], edits: [{ ...span, text }], imports, region: span, preview: text };
    return { rule: "runs-rule", family: "runs", fix: "safe", header: span, loop: span, assumptions: [], obstacle, rewrite };
  });
}

export function project(files, { isTrusted = true, runsLinter = false } = {}) {
  const place = scratch({ "package.json": {}, ...files });
  const given = place.list();
  const service = createService({ log: console.error, findIdioms: scriptedAnalyzer, isTrusted, runsLinter });
  const findingsIn = (name) => service.analyze(place.at(name), { all: true }).findings;
  return {
    ...place,
    service,
    added: () => place.list().filter((name) => !given.includes(name) && !name.startsWith("node_modules/")),
    /** What the analysis would say is in the way, before any fix is tried. */
    obstacleIn: (name) => findingsIn(name)[0].obstacle,
    /** Fixes the file on disk, and gives its new text. */
    fix(name, { verify = false } = {}) {
      const file = place.at(name);
      const change = service.planChange(file, findingsIn(name), { verify });
      saveChange(file, service.textOf(file), change);
      for (const changed of [file, ...change.libraryFiles.map((copy) => copy.path)]) service.changedOnDisk(changed);
      return place.read(name);
    },
  };
}
