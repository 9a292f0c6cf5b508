import type { Cell } from "../../types";
import { changeBetween, type Change } from "./changes";
import { draw } from "./draw";
import { Camera, Copy, sizeOf, type Snapshot } from "./snapshot";

export const BRIEF = 48;
export const FULL = 400;

export interface Reading {
  readonly name: string;
  readonly cell: Cell;
  readonly isChanged: boolean;
}

/** All that is noted of a variable in a round that is only counted. */
export interface Rough {
  readonly value: unknown;
  readonly size: number | undefined;
}

export function roughly(value: unknown): Rough {
  return { value, size: typeof value === "object" ? sizeOf(value) : undefined };
}

/** Turns values into the cells of a table. */
export class Reader {
  readonly camera = new Camera();
  /** The fields that the loop names. */
  fields: ReadonlySet<unknown> = new Set();

  /** `steady` is the reading of `before`, if there is one that marks nothing. */
  read(name: string, before: Snapshot, now: Snapshot, steady?: Reading): Reading {
    const change = changeBetween(before, now);
    return steady && !change ? steady : { name, cell: this.cell(now, change), isChanged: change !== undefined };
  }

  readRoughly(name: string, before: Rough | undefined, now: Rough): Reading {
    const isChanged = before !== undefined && (!Object.is(before.value, now.value) || before.size !== now.size);
    const snapshot = this.camera.take(now.value);
    return { name, cell: this.cell(snapshot, isChanged && !(snapshot instanceof Copy) ? "whole" : undefined), isChanged };
  }

  describe(value: unknown, width: number): string {
    return draw(this.camera.take(value), width, this.fields).join("");
  }

  private cell(value: Snapshot, change: Change | undefined): Cell {
    const full = draw(value, FULL, this.fields, change);
    return full.join("").length <= BRIEF ? { full } : { full, brief: draw(value, BRIEF, this.fields, change) };
  }
}
