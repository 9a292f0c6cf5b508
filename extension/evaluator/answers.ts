import * as vscode from "vscode";
import type { Question, SampleInput } from "../../server/evaluator/types";

export type Answers = Readonly<Record<string, string>>;

const stateKey = (uri: vscode.Uri): string => `evaluate.arguments:${uri.toString()}`;

export function rememberedAnswers(state: vscode.Memento, uri: vscode.Uri): Answers {
  return state.get<Answers>(stateKey(uri), {});
}

export function rememberAnswers(state: vscode.Memento, uri: vscode.Uri, answers: Answers): Thenable<void> {
  return state.update(stateKey(uri), Object.keys(answers).length > 0 ? answers : undefined);
}

/** `known` with an edited sample, or without `edited`, with none. A value that was left empty is made up again. */
export function withSample(known: Answers, inputs: readonly SampleInput[], edited: Answers | undefined): Answers {
  // A sample also takes what was answered for the function's parameter of that name.
  const isInSample = (key: string, value: string): boolean =>
    inputs.some((input) => key === input.key || (!edited && key.endsWith(`(${input.name})`) && value === input.value));
  const kept = Object.entries(known).filter(([key, value]) => !isInSample(key, value));
  return Object.fromEntries([...kept, ...inputs.flatMap(({ key }) => (edited?.[key] ? [[key, edited[key]]] : []))]);
}

/** `known` with an answer to each question, or `undefined` if the user gave up. */
export async function ask(
  questions: readonly Question[],
  known: Answers,
  token: vscode.CancellationToken,
): Promise<Answers | undefined> {
  const answers = new Map(Object.entries(known));
  for (const [index, { name, key, owner, type, sample, isOptional }] of questions.entries()) {
    const answer = await vscode.window.showInputBox(
      {
        title: `${owner} needs ${name}: ${type}${questions.length > 1 ? ` (${index + 1} of ${questions.length})` : ""}`,
        prompt: `Any expression, which may use the file's own names.${isOptional ? " Leave it empty for the default." : ""}`,
        value: answers.get(key) ?? sample,
        ignoreFocusOut: true,
        validateInput: (text) => (isOptional || text.trim() !== "" ? undefined : "Enter a value, such as undefined."),
      },
      token,
    );
    if (answer === undefined) return undefined;
    if (answer.trim() === "") answers.delete(key);
    else answers.set(key, answer);
  }
  return Object.fromEntries(answers);
}
