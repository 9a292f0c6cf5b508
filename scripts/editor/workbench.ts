import fs from "node:fs";
import path from "node:path";
import type { FrameLocator, Locator, Page } from "playwright-core";
import { VSIX } from "../package/vsix";
import { createProfile } from "./profile";
import { copyDemo, makeScratch, removeScratch, writeFiles } from "./tools";
import { PATIENCE_MS, until } from "./until";
import { installVsix, openWindow, type WindowOptions } from "./window";

export interface WorkbenchOptions extends WindowOptions {
  /** Added to a copy of the demo project, by relative path. */
  readonly files?: Record<string, string>;
  readonly settings?: Record<string, unknown>;
}

/** How long one try at a gesture may take. The workbench drops keys and closes pop-ups while it is still loading. */
const ATTEMPT_MS = 4000;
const TEXT_EDITOR = ".editor-group-container.active .monaco-editor";

/** A real VS Code with the built unloop.vsix installed, worked by keyboard as a person would. */
export class Workbench {
  private constructor(
    readonly page: Page,
    readonly folder: string,
    readonly close: () => Promise<void>,
  ) {}

  static async launch(options: WorkbenchOptions = {}): Promise<Workbench> {
    const scratch = makeScratch();
    const folder = copyDemo(scratch);
    writeFiles(folder, options.files ?? {});
    const profile = createProfile(path.join(scratch, "profile"), options.settings);
    await installVsix(profile, VSIX);
    const window = await openWindow(profile, folder, options);
    window.page.setDefaultTimeout(PATIENCE_MS);
    await window.page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
    return new Workbench(window.page, folder, async () => {
      await window.close();
      removeScratch(scratch);
    });
  }

  /** Opens a file of the project and waits for its text. */
  async open(file: string): Promise<void> {
    await this.pick(path.join(this.folder, file), path.basename(file));
    await this.page
      .locator(`${TEXT_EDITOR}[data-uri$="${encodeURI(file)}"].focused .view-line`)
      .first()
      .waitFor();
  }

  /** Runs a command by its title in the palette. */
  run(title: string): Promise<void> {
    return this.pick(`>${title}`, title);
  }

  async setTheme(name: string): Promise<void> {
    // The list is empty until the themes' extension has been read.
    const entry = await this.summon(
      this.page.locator(".quick-input-list .monaco-list-row:visible", { hasText: name }),
      async () => {
        // By its title, another command would come first.
        await this.pick(">workbench.action.selectTheme", "Color Theme");
        await this.page.getByPlaceholder(/Select Color Theme/).fill(name, { timeout: ATTEMPT_MS });
      },
    );
    await entry.click();
  }

  /** Both count from 1. */
  goTo(line: number, column = 1): Promise<void> {
    return this.pick(`:${line}:${column}`, `line ${line}`);
  }

  /** Opens a file with the cursor at the start of `text`, as the file stands on disk. */
  async openAt(file: string, text: string): Promise<void> {
    const source = this.onDisk(file);
    if (!source.includes(text)) throw new Error(`${file} does not contain ${text}`);
    const before = source.slice(0, source.indexOf(text)).split("\n");
    await this.open(file);
    await this.goTo(before.length, before.at(-1)!.length + 1);
  }

  onDisk(file: string): string {
    return fs.readFileSync(path.join(this.folder, file), "utf8");
  }

  /** The lines in view, top to bottom. */
  async visibleText(): Promise<string> {
    const lines = await this.page
      .locator(`${TEXT_EDITOR} .view-lines > .view-line`)
      .evaluateAll((rows) => rows.map((row) => ({ top: Number.parseFloat(row.style.top), text: row.textContent as string })));
    return lines
      .sort((a, b) => a.top - b.top)
      .map(({ text }) => text.replaceAll("\u00A0", " "))
      .join("\n");
  }

  /** The text that decorations add after the code. */
  inlineValues(): Promise<string[]> {
    return this.page.locator(`${TEXT_EDITOR} .view-line span`).evaluateAll((spans) =>
      spans
        .map((span) => span.ownerDocument.defaultView.getComputedStyle(span, "::after").content as string)
        .filter((content) => content.startsWith('"') && content.length > 2)
        .map((content) =>
          content
            .slice(1, -1)
            .replace(/\\(["\\])/g, "$1")
            .replaceAll("\u00A0", " ")
            .trim(),
        ),
    );
  }

  /** Shows the hover at the cursor, once it holds `text`. */
  hover(text: string | RegExp): Promise<Locator> {
    return this.summon(this.page.locator(".monaco-hover:visible", { hasText: text }).first(), async () => {
      await this.page.keyboard.press("ControlOrMeta+K");
      await this.page.keyboard.press("ControlOrMeta+I");
    });
  }

  /** Opens the light bulb's menu, once it offers `title`, and gives that entry. */
  lightBulb(title: string | RegExp): Promise<Locator> {
    const entry = this.page.locator(".action-widget .monaco-list-row.action", { hasText: title }).first();
    return this.summon(entry, () => this.page.keyboard.press("ControlOrMeta+."));
  }

  async applyAction(title: string | RegExp): Promise<void> {
    const entry = await this.lightBulb(title);
    await until(`the menu to reach ${title}`, async () => {
      if ((await entry.getAttribute("class"))?.includes("focused")) return true;
      return this.page.keyboard.press("ArrowDown");
    });
    await this.page.keyboard.press("Enter");
  }

  notifications(): Promise<string[]> {
    return this.page.locator(".notification-list-item-message").allInnerTexts();
  }

  webview(): FrameLocator {
    return this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  private async pick(query: string, label: string): Promise<void> {
    await this.summon(this.page.locator(".quick-input-list .monaco-list-row.focused:visible", { hasText: label }), async () => {
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(query, { timeout: ATTEMPT_MS });
    });
    await this.page.keyboard.press("Enter");
  }

  /** Repeats a gesture until it brings `target` into view. */
  private summon(target: Locator, gesture: () => Promise<void>): Promise<Locator> {
    return until(String(target), async () => {
      try {
        await gesture();
        await target.waitFor({ timeout: ATTEMPT_MS });
        return target;
      } catch (error) {
        await this.page.keyboard.press("Escape");
        throw error;
      }
    });
  }
}
