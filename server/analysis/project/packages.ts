import path from "node:path";
import { memo } from "./memo";
import { isKeyWithin, pathKey, statOf } from "./paths";
import { causeOf, readSource } from "./source-text";

export interface Package {
  readonly folder: string;
  readonly manifestPath: string;
  /** Empty if package.json is broken. */
  readonly manifest: Readonly<Record<string, unknown>>;
  readonly fault?: string;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function packageAt(folder: string): Package | undefined {
  const manifestPath = path.join(folder, "package.json");
  if (!statOf(manifestPath)?.isFile()) return undefined;
  try {
    const manifest: unknown = JSON.parse(readSource(manifestPath).text);
    if (isRecord(manifest)) return { folder, manifestPath, manifest };
    return { folder, manifestPath, manifest: {}, fault: "does not hold a JSON object" };
  } catch (error) {
    const fault = error instanceof SyntaxError ? `not valid JSON: ${error.message.replace(/\s+/g, " ")}` : causeOf(error);
    return { folder, manifestPath, manifest: {}, fault };
  }
}

export class Packages {
  readonly #around = new Map<string, readonly Package[]>();
  readonly #installed = new Map<string, Package | undefined>();

  /** The packages that hold a folder, nearest first, up to the root of its repository. */
  around(folder: string): readonly Package[] {
    return memo(this.#around, pathKey(folder), () => {
      const own = packageAt(folder);
      const parent = path.dirname(folder);
      const isTop = parent === folder || (own !== undefined && statOf(path.join(folder, ".git")) !== undefined);
      const outer = isTop ? [] : this.around(parent);
      return own ? [own, ...outer] : outer;
    });
  }

  /** Whether a package.json at or below `place` has been read, or would now be. */
  dependOn(place: string): boolean {
    const key = pathKey(path.basename(place) === "package.json" ? path.dirname(place) : place);
    const isManifestAt = (folder: string, known: Package | undefined): boolean =>
      isKeyWithin(key, pathKey(folder)) &&
      ((known && pathKey(known.folder) === pathKey(folder)) || packageAt(folder) !== undefined);
    return (
      [...this.#around].some(([folder, [nearest]]) => isManifestAt(folder, nearest)) ||
      [...this.#installed].some(([folder, known]) => isManifestAt(folder, known))
    );
  }

  /** That which is installed, or else the lowest that the project asks for. */
  typescriptVersion(folder: string): string | undefined {
    const version = this.installed("typescript", folder)?.manifest.version ?? this.rangeOf("typescript", folder);
    return typeof version === "string" ? /\d+\.\d+\.\d+/.exec(version)?.[0] : undefined;
  }

  /** What the nearest package.json to name the dependency asks for. */
  rangeOf(name: string, folder: string): unknown {
    const ranges = this.around(folder).flatMap(({ manifest }) => [
      manifest.dependencies,
      manifest.devDependencies,
      manifest.peerDependencies,
    ]);
    return ranges.filter(isRecord).find((dependencies) => name in dependencies)?.[name];
  }

  /** The major version that is installed, or else the one that is asked for. */
  majorVersion(name: string, folder: string): number | undefined {
    const asked = this.rangeOf(name, folder);
    const major = asked !== undefined && /\d+/.exec(String(this.installed(name, folder)?.manifest.version ?? asked))?.[0];
    return major ? Number(major) : undefined;
  }

  /** The dependency that code in `folder` would load. */
  installed(name: string, folder: string): Package | undefined {
    const candidate = path.join(folder, "node_modules", name);
    const parent = path.dirname(folder);
    return memo(
      this.#installed,
      candidate,
      () => packageAt(candidate) ?? (parent === folder ? undefined : this.installed(name, parent)),
    );
  }
}
