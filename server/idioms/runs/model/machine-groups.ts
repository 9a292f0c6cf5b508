export * from "./open-run/as-groups";
