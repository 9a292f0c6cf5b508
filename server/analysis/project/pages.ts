import path from "node:path";
import { memo } from "./memo";
import { ancestors, isInside, namesIn } from "./paths";
import { readTextIfAny } from "./source-text";

const PAGE_NAME = /\.(html?|php|ejs|hbs|njk|erb|cshtml)$/i;

export const isPageName = (file: string): boolean => PAGE_NAME.test(file);
const PAGE_FOLDERS = [".", "public", "views", "templates"];

interface ScriptTag {
  /** The `src`, less any query and any leading `/`, `./` or `../`. */
  readonly tail: string;
  readonly isModule: boolean;
}

function tagsIn(page: string): ScriptTag[] {
  return [...page.matchAll(/<script\b[^<>]*>/gi)].flatMap(([tag]) => {
    const source = /\ssrc\s*=\s*["']?([^"'\s>?#]+)/i.exec(tag)?.[1];
    return source ? [{ tail: source.replace(/^(\.*\/)+/, ""), isModule: /\stype\s*=\s*["']?module/i.test(tag) }] : [];
  });
}

/** The `<script>` tags of the pages near a file. */
export class Pages {
  readonly #tags = new Map<string, ScriptTag[]>();

  /** How the pages between a file and `top` load it, if any does. */
  loadingOf(file: string, top: string): "classic" | "module" | undefined {
    const spelled = file.split(path.sep).join("/");
    const tags = ancestors(path.dirname(file))
      .filter((folder) => isInside(top, folder))
      .flatMap((folder) => PAGE_FOLDERS.flatMap((name) => this.#tagsAt(path.join(folder, name))))
      .filter(({ tail }) => spelled.endsWith(`/${tail}`));
    if (tags.length === 0) return undefined;
    return tags.every(({ isModule }) => isModule) ? "module" : "classic";
  }

  #tagsAt(folder: string): ScriptTag[] {
    return memo(this.#tags, folder, () =>
      namesIn(folder).flatMap((name) => (PAGE_NAME.test(name) ? tagsIn(readTextIfAny(path.join(folder, name)) ?? "") : [])),
    );
  }
}
