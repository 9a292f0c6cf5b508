import { loadWithCodeCache } from "./code-cache";

loadWithCodeCache(__dirname, "server.cjs");
