import path from "node:path";
import { CACHE } from "../../../scripts/editor/tools";
import { Workbench, type WorkbenchOptions } from "../../../scripts/editor/workbench";

export { until } from "../../../scripts/editor/until";

/** One window for the enclosing `describe`. A failed test leaves a screenshot behind. */
export function useWorkbench(options: WorkbenchOptions = {}) {
  let workbench: Workbench | undefined;
  before(async () => {
    workbench = await Workbench.launch(options);
  });
  afterEach(async function () {
    if (this.currentTest?.state !== "failed") return;
    const file = path.join(CACHE, "failures", `${this.currentTest.title.replace(/\W+/g, "-")}.png`);
    await workbench?.page.screenshot({ path: file });
    console.log(`      The window as it was: ${file}`);
  });
  after(() => workbench?.close());
  return () => workbench!;
}
