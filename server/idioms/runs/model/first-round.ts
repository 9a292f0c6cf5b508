export * from "./open-run/first-round";
