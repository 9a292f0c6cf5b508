import { buildProduct, packageExtension, VSIX } from "./package/vsix";
import { runScript } from "./run-script";

runScript(() => {
  buildProduct();
  packageExtension();
  console.log(`Built ${VSIX}`);
});
