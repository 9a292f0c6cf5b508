import { buildFirstVersions } from "./build/first-versions";
import { bundleProduct } from "./build/product";
import { buildLibrary } from "./build/library";

// The library comes first: the product embeds its copies and examples.
buildLibrary()
  .then(buildFirstVersions)
  .then(bundleProduct)
  .catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exit(1);
  });
