export * from "./async/index";
export * from "./collectors";
export * from "./comparators";
export * from "./functions/index";
export * from "./peekable";
export * from "./remove";
export * from "./stream/index";
