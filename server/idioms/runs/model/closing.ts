export * from "./buffer/closing";
