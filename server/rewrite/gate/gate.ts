import type { Code } from "../../idioms/plan/code";
import type { Draft } from "../../idioms/plan/draft";
import { Survey } from "../survey";
import { checkBuiltInNames } from "./built-in-names";
import { checkCapture } from "./capture";
import { Inspection } from "./inspection";
import { checkJumps } from "./jumps";
import { checkNeeds } from "./needs";
import { checkOrder } from "./order";
import { checkSentAway } from "./sent-away";
import { checkTypes } from "./types";
import { checkVariables } from "./variables";

/** The one gate for every rule's plans. It refuses, or lets the plan through with what it had to assume. Checks that need no types go first. */
export function inspect(draft: Draft, statements: readonly Code[]): Inspection {
  const inspection = new Inspection(draft, new Survey(statements));
  checkVariables(inspection);
  checkCapture(inspection);
  checkBuiltInNames(inspection);
  checkJumps(inspection);
  checkSentAway(inspection);
  checkNeeds(inspection);
  checkOrder(inspection);
  checkTypes(inspection);
  return inspection;
}
