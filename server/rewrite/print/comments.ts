import { groupRuns } from "../../../operators/functions/group-runs";
import { type Comment, endsLine, isTypeComment, startOf } from "../../analysis/comments";
import type { Binding } from "../../analysis/scope";
import type { Span } from "../../analysis/source-unit";
import { quoted } from "../../analysis/syntax";
import type { Code } from "../../idioms/plan/code";
import { refuse } from "../../idioms/plan/draft";
import type { Inspection } from "../gate/inspection";
import type { Survey } from "../survey";
import { onlyNarrates } from "./narration";
import { commentsAround, declaresFunction } from "./printer";

const DIRECTIVE =
  /^\/[/*]\s*(@ts-|eslint-(disable|enable)|prettier-ignore|biome-ignore|(istanbul|c8|v8) ignore|tslint:|oxlint-|deno-lint-|#(end)?region|[#@]__PURE__)/;
/** It goes with its `await` or its `while (true)`, which the new header has taken over. */
const EXCUSES_HEADER = /^\/[/*]\s*eslint-disable-(next-)?line( (no-await-in-loop|no-constant-condition),?)+\s*(\*\/)?$/;
/** It holds to the end of the file, so it may move up. */
const EXCUSES_LATER_AWAITS = /^\/\*\s*eslint-disable no-await-in-loop\s*\*\/$/;
/** More than this, lifted off the branches that they explain, would no longer make sense. */
const MOST_LIFTED_PARAGRAPHS = 3;

function covers({ start, end }: Span, comment: Comment): boolean {
  return start <= comment.start && comment.end <= end;
}

/** Hazard: comments. Gives those that the new code does not carry, to be put above it. Mere narration goes with its code. */
export function commentsToLift(
  inspection: Inspection,
  all: readonly Comment[],
  { isInner, text }: { isInner(comment: Comment): boolean; text: string },
): Comment[] {
  const { survey } = inspection;
  const owns = (comment: Comment): boolean => all.some(({ start }) => start === comment.start);
  const statements = [...survey.statements, ...survey.parts.flatMap((part) => (part.kind === "block" ? part.statements : []))];
  const attached = statements.flatMap((statement) => Object.values(commentsAround(statement, owns)).flat());
  const loose = all.filter((comment) => {
    const inPieces = survey.pieces.filter(
      ({ quote: { node, holes } }) =>
        covers({ start: startOf(node), end: node.end }, comment) &&
        !holes.some((hole) => covers({ start: startOf(hole.node), end: hole.node.end }, comment)),
    );
    const copies = inPieces.length + attached.filter(({ start }) => start === comment.start).length;
    if (copies > 1 && !isTypeComment(comment)) refuse(`the comment ${quoted(comment.text)} would appear twice`);
    return copies === 0 && !EXCUSES_HEADER.test(comment.text);
  });
  const directive = loose.find(({ text }) => DIRECTIVE.test(text) && !EXCUSES_LATER_AWAITS.test(text));
  if (directive)
    refuse(`the comment ${quoted(directive.text.replace(/^\/\*+|\*\/$/g, ""))} means something only where it stands`);
  const paragraphs = paragraphsOf(
    loose.filter((comment) => isInner(comment) && !isTypeComment(comment)),
    text,
  );
  const narrating = paragraphs.filter((paragraph) => paragraph.every((comment) => onlyNarrates(inspection, comment)));
  if (paragraphs.length - narrating.length > MOST_LIFTED_PARAGRAPHS)
    refuse("its comments explain branches that the rewrite would not have");
  const gone = narrating.flat();
  for (const comment of gone) inspection.assumptions.add({ kind: "narration", comment: quoted(comment.text) });
  return loose.filter((comment) => !gone.includes(comment));
}

/** Remarks from the ends of lines, one below the other with no code between, no longer say what each is about. */
export function whyCommentsPileUp(notes: ReadonlyMap<Comment, Code | undefined>, text: string): string | undefined {
  const onHeader = [...notes].flatMap(([comment, place]) => (!place || place.kind === "for" ? [comment] : []));
  return onHeader.filter((comment) => endsLine(comment, text)).length > 1
    ? "comments on several of its steps would end up in one heap"
    : undefined;
}

function paragraphsOf(comments: readonly Comment[], text: string): Comment[][] {
  return groupRuns(comments, (previous, next) => !/\S/.test(text.slice(previous.end, next.start)));
}

/** How a loop goes about its work, as against what the work is for. */
const MECHANICS =
  /\b(loop(s|ing)?|iterat(e|es|ing|ion)|backwards?|in reverse|from the end|flush\w*|finali[sz]\w+|accumulat\w+|splic(e|ing)|break|(in|de)crement\w*)\b/i;

/** Whether a comment that has lost its code speaks of how the loop worked, or of a variable that is gone. */
export function mayBeStale({ draft, survey }: Inspection, comment: Comment, newNames: readonly string[]): boolean {
  if (isTypeComment(comment) || DIRECTIVE.test(comment.text)) return false;
  // A variable called `current` or `group` is named only in backticks: bare, that is just a word.
  const named: readonly string[] = comment.text.match(/(?<=`)[\w$]+|\b[a-z]+[A-Z_]\w*/g) ?? [];
  const stillLoops = survey.parts.some((part) => part.kind === "for" && part.isAsync);
  const isGone = ({ name }: Binding): boolean => named.includes(name) && !newNames.includes(name);
  return MECHANICS.test(stillLoops ? comment.text.replace(/loop|iterat/gi, "") : comment.text) || [...draft.dropped].some(isGone);
}

/**
 * The callback that a comment from the loop's body is about: the one with the code on its line, or else with the next code.
 * Where the top of the body has become a function above the loop, a comment from further down is about the new header.
 */
export function placeFor(survey: Survey, comment: Comment, text: string): Code | undefined {
  if (declaresFunction(survey.statements[0])) {
    const before = survey.pieces.filter(({ quote }) => quote.node.getStart() < comment.start);
    const isLater =
      before.some(({ isInLoop }) => isInLoop) || survey.pieces.every((piece) => piece.statement > 0 || before.includes(piece));
    return isLater ? survey.parts.find(({ kind }) => kind === "for") : undefined;
  }
  const pieces = survey.pieces
    .filter(({ callback, quote }) => callback && !quote.isMoved)
    .sort((a, b) => a.quote.node.pos - b.quote.node.pos);
  if (new Set(pieces.map(({ callback }) => callback)).size < 2) return undefined;
  const onSameLine = pieces.findLast(
    ({ quote: { node } }) => node.end <= comment.start && !text.slice(node.end, comment.start).includes("\n"),
  );
  return (onSameLine ?? pieces.find(({ quote: { node } }) => node.getStart() >= comment.end))?.callback;
}
