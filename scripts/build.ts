import { bundleProduct } from "./build/product";
import { buildLibrary } from "./build/library";

// The library comes first: the product embeds its copies and examples.
buildLibrary()
  .then(bundleProduct)
  .catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exit(1);
  });
