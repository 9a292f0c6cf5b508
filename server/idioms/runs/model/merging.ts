export * from "./open-run/merging";
