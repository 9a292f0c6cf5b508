export * from "./async/index";
export * from "./collectors";
export * from "./comparators";
export * from "./peekable";
export * from "./remove";
export * from "./stream/index";
