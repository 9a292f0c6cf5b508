export * from "./open-run/cells";
