export * from "./open-run/machine";
