import * as vscode from "vscode";
import { describeDoubt } from "../../server/evaluator/describe";
import type { Answers } from "./answers";
import { Panel } from "./panel";
import type { Result } from "./results";
import { RoundMarks, type ChosenRound } from "./round-marks";

const BODY = `<header>
    <div id="title"><span id="place" class="muted"></span> <code id="heading"></code></div>
    <p id="outcome"></p>
    <p id="doubt" class="warning"></p>
    <p id="stale" class="warning" role="status" hidden>This table may be out of date. Trace again to renew it.</p>
    <details id="sample" open>
      <summary id="origin"></summary>
      <fieldset id="editing">
        <div id="inputs"></div>
        <button id="run" class="primary" title="Enter">Run</button>
        <button id="reset">Make Up Again</button>
        <span class="muted">Your changes are remembered.</span>
      </fieldset>
    </details>
  </header>
  <main id="rounds"></main>
  <footer><dl id="detail"></dl><span id="keys" class="muted"></span></footer>`;

/** What the page sends. A path alternates between the index of a round and that of one of its inner loops. */
interface Message {
  readonly id?: number;
  readonly path?: readonly number[];
  readonly edited?: Answers;
  readonly isReset?: boolean;
}

/** The one panel that shows the latest table of rounds. */
export class RoundsPanel implements vscode.Disposable {
  private readonly panel: Panel<object>;
  private readonly marks = new RoundMarks();
  private shown: Result | undefined;

  /** `rerun` gets the edited sample, or nothing where the user wants a new one. */
  constructor(
    extension: vscode.Uri,
    private readonly rerun: (result: Result, edited: Answers | undefined) => void,
  ) {
    this.panel = new Panel(extension, {
      id: "unloop.rounds",
      title: "Unloop Rounds",
      page: "trace/rounds",
      body: BODY,
      onMessage: (message) => this.receive(message as Message),
    });
    this.panel.onDidClose(() => this.forget());
  }

  show(result: Result): void {
    this.forget();
    this.shown = result;
    this.panel.show(pageData(result, false));
  }

  markStale(result: Result): void {
    if (this.shown !== result) return;
    this.forget();
    this.panel.post(pageData(result, true));
  }

  dispose(): void {
    this.panel.dispose();
    this.marks.dispose();
  }

  private forget(): void {
    this.shown = undefined;
    this.marks.show(undefined);
  }

  private receive({ id, path, edited, isReset }: Message): void {
    const result = this.shown;
    if (!result || result.id !== id) return;
    if (path) this.marks.show({ result, rounds: roundsAlong(result, path) });
    else if (edited || isReset) this.rerun(result, edited);
  }
}

function roundsAlong({ answer }: Result, path: readonly number[]): ChosenRound["rounds"] {
  const rounds: ChosenRound["rounds"][number][] = [];
  for (let step = 0, { table } = answer; table && step < path.length; step += 2) {
    const round = table.rounds[path[step]!];
    if (round) rounds.push({ table, round });
    table = round?.inner?.[path[step + 1]!];
  }
  return rounds;
}

function pageData({ id, document, answer }: Result, isStale: boolean): object {
  const { table, inputs = [], summary, status, doubtfulLines } = answer;
  const place = `${vscode.workspace.asRelativePath(document.uri)}:${table?.line}`;
  return {
    id,
    isStale,
    place,
    table,
    inputs,
    outcome: summary,
    hasFailed: status !== "value",
    doubt: describeDoubt(doubtfulLines),
  };
}
