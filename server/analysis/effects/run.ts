// Follows the steps of a summary, and notes what they do to which objects.
import { ts } from "ts-morph";
import { type Binding, bindingOf, isReassigned, isReference, writesOf } from "../scope";
import { hasModifier, isAssignment, isCode, isFunction, thisOwnerOf, unwrap } from "../syntax";
import { call, callMethod, construct, invoke } from "./calls";
import {
  CONTENT,
  type Frame,
  gather,
  make,
  movedTo,
  newFrame,
  newValue,
  note,
  once,
  outside,
  type Site,
  spend,
  store,
  stored,
  surveying,
  untilSettled,
  type Value,
  type Values,
  withLog,
  withTrail,
} from "./heap";
import { givenArgument, givenThis } from "./likely";
import { load, moduleObjectOf } from "./modules";
import { awaited, coerce, get, itemsOf, prototypeOf, set, spread, testInstance } from "./objects";
import { functionOf, headerOf, INHERITED, type Step, stepsOf } from "./summary";

export const THIS = " this";
export const RETURNED = " returned";
export const YIELDED = " yielded";

export function run(from: Site, step: Step): Values {
  const at = from.node === step.node ? from : movedTo(from, step.node);
  const { slots } = at.frame;
  at.heap.fuel--;
  spend(at, 1);
  switch (step.op) {
    case "all":
      return gather(step.parts, (part) => run(at, part));
    case "drop":
      return (run(at, step.of), []);
    case "variable":
      return readVariable(at, step.node as ts.Identifier);
    case "assign":
      return assignVariable(at, step.node as ts.Identifier, run(at, step.value));
    case "this":
      return thisAt(at);
    case "argument":
      return at.frame.isOpen
        ? givenArgument(at, step)
        : step.isRest
          ? [argumentList(at, slots, step.index)]
          : stored(slots, `${step.index}`).concat(stored(slots, "..."));
    case "caught":
      return [...stored(outside(at, ""), " thrown"), once(at.frame, step.node, "caught", () => newValue("given", step.node))];
    case "module":
      return load(at, step.specifier);
    case "get":
      return get(at, run(at, step.owner), step.key);
    case "set": {
      const [owners, values] = [run(at, step.owner), run(at, step.value)];
      return (set(at, owners, step.key, values), values);
    }
    case "make": {
      const made = make(at, step.kind);
      for (const [key, value] of step.fields) store(at, made, key, run(at, value));
      return [made];
    }
    case "class":
      return [makeClass(at, step)];
    case "call":
    case "new": {
      const callee = run(at, step.callee);
      const args = step.args.map((each) => run(at, each));
      const self = step.self && run(at, step.self);
      if (step.op === "new") return construct(at, callee, args, self);
      return step.key === undefined ? call(at, callee, [], args) : callMethod(at, callee, step.key, args, self);
    }
    case "instanceof":
      return (testInstance(at, run(at, step.value), run(at, step.maker)), []);
    case "items":
      return itemsOf(at, run(at, step.of));
    case "spread":
      return spread(at, run(at, step.of));
    case "coerce":
      return (coerce(at, run(at, step.of)), []);
    // A key, or a side of `==`, is nearly always a plain value, so only an object in plain sight counts.
    case "convert":
      return (
        coerce(
          at,
          run(at, step.of).filter(({ origin }) => origin === "made"),
        ),
        []
      );
    case "repeat":
      return untilSettled(at, () => run(at, step.of));
    case "return":
      return (store(at, slots, RETURNED, run(at, step.of)), []);
    case "throw":
      store(at, outside(at, ""), " thrown", run(at, step.of));
      return (note(at, "throw", slots, ""), []);
    case "await": {
      const values = run(at, step.of);
      note(at, "wait", slots, "");
      return awaited(at, values);
    }
    case "yield":
      store(at, slots, YIELDED, run(at, step.of));
      note(at, "wait", slots, "");
      return [...stored(slots, " sent"), once(at.frame, step.node, "sent", () => newValue("given", step.node))];
  }
}

/** The values of code that ran at some earlier time. What it did then is of no interest. */
export function recall(at: Site, step: Step): Values {
  const { heap } = at;
  const { fuel } = heap;
  if (at.log) heap.fuel = heap.sight.scope.callFuel / 4;
  const values = run(withTrail(withLog(at, undefined), undefined), step);
  if (at.log) heap.fuel = fuel;
  return values;
}

function codeAround(node: ts.Node): ts.Node {
  return ts.findAncestor(node, isCode) ?? node.getSourceFile();
}

function openFrame(at: Site, code: ts.Node): Frame {
  return once(at.heap, code, "frame", () =>
    newFrame(code, ts.isSourceFile(code) ? undefined : openFrame(at, codeAround(code.parent)), true),
  );
}

/** The site at which the code at `node` runs when we do not know who called it. */
export function openSite(at: Site, node: ts.Node): Site {
  return movedTo(at, node, openFrame(at, ts.isSourceFile(node) ? node : codeAround(node.parent)));
}

function frameOf(at: Site, code: ts.Node): Frame {
  for (let frame: Frame | undefined = at.frame; frame; frame = frame.outer) if (frame.code === code) return frame;
  return openFrame(at, code);
}

export function variableOf(at: Site, binding: Binding, isBeingDeclared = false): Value {
  const frame = frameOf(at, codeAround(binding.scope));
  let isNew = false;
  const { declaration } = binding;
  const cell = once(frame, binding, "variable", () => {
    isNew = true;
    return newValue("variable", declaration, { binding, frame, trail: frame.trail, isOld: frame.isOpen });
  });
  if (!isNew) return cell;
  const isUnseen = frame.isOpen && !at.heap.sight.scope.runsInOrder(frame.code);
  if (binding.kind === "function") {
    // A function expression's own name lies inside it, but the function was made outside.
    const home = movedTo(at, at.node, declaration === frame.code ? frame.outer : frame);
    const made = run(withLog(withTrail(home, home.frame.trail), isUnseen ? undefined : []), functionOf(declaration));
    store(at, cell, CONTENT, made);
  }
  if (hasModifier(declaration, ts.SyntaxKind.DeclareKeyword) || declaration.flags & AMBIENT)
    store(at, cell, CONTENT, get(withLog(at, undefined), [outside(at, "")], binding.name));
  const isGiven = isUnseen ? !isBeingDeclared || isReassigned(binding) : frame.isOpen && binding.kind === "parameter";
  const sources = isGiven ? [...binding.declarations, ...(isUnseen ? writesOf(binding) : [])] : [];
  // An assignment that is out of reach could have put anything there.
  if (sources.length > MOST_ASSIGNMENTS) store(at, cell, CONTENT, [newValue("given", declaration.name!)]);
  for (const source of sources.slice(0, MOST_ASSIGNMENTS)) recall(openSite(surveying(at, false), source), stepsAssigning(source));
  return cell;
}

const MOST_ASSIGNMENTS = 12;
/** `NodeFlags.Ambient`, which the compiler does not publish. */
const AMBIENT = 1 << 25;

function stepsAssigning(source: ts.Node): Step {
  const node = ts.findAncestor(
    source,
    (each) =>
      isAssignment(each) ||
      ts.isVariableDeclaration(each) ||
      ts.isParameter(each) ||
      ts.isClassLike(each) ||
      ts.isStatement(each),
  )!;
  return ts.isForOfStatement(node) || ts.isForInStatement(node)
    ? headerOf(node)
    : stepsOf(ts.isIdentifier(source) && !isAssignment(node) ? source.parent : node);
}

function readVariable(at: Site, node: ts.Identifier): Values {
  const binding = bindingOf(node);
  if (binding) {
    const cell = variableOf(at, binding);
    note(at, "read", cell, CONTENT);
    return stored(cell, CONTENT);
  }
  if (/^(undefined|NaN|Infinity)$/.test(node.text)) return [];
  if (node.text === "module") return [moduleObjectOf(at, node.getSourceFile())];
  if (node.text === "exports") return get(at, [moduleObjectOf(at, node.getSourceFile())], "exports");
  const owner = node.text === "arguments" && thisOwnerOf(node);
  if (!owner) return get(at, [outside(at, "")], node.text);
  const frame = frameOf(at, owner);
  return [frame.isOpen ? once(frame, owner, "arguments", () => newValue("given", node)) : argumentList(at, frame.slots, 0)];
}

function argumentList(at: Site, slots: Value, from: number): Value {
  const keys = [...slots.fields.keys()].filter((key) => key === "..." || Number.parseInt(key) >= from);
  return make(
    at,
    "array",
    keys.flatMap((key) => stored(slots, key)),
  );
}

function assignVariable(at: Site, node: ts.Identifier, values: Values): Values {
  const binding = bindingOf(node);
  if (!binding) return (set(at, [outside(at, "")], node.text, values), values);
  const cell = variableOf(at, binding, !isReference(node));
  store(at, cell, CONTENT, values);
  note(at, "write", cell, CONTENT);
  return values;
}

function thisAt(at: Site): Values {
  const owner = thisOwnerOf(unwrap(at.node as ts.Expression));
  const frame = owner && frameOf(at, owner);
  if (frame) note(at, "read", frame.slots, THIS);
  return frame && !frame.isOpen ? stored(frame.slots, THIS) : givenThis(at, owner);
}

function makeClass(at: Site, step: Extract<Step, { op: "class" }>): Value {
  const made = make(at, "class");
  const prototype = prototypeOf(at, made);
  const bases = step.base ? run(at, step.base) : [];
  store(at, made, INHERITED, bases);
  store(at, prototype, INHERITED, get(at, bases, "prototype"));
  for (const [key, value] of step.statics) store(at, made, key, run(at, value));
  for (const [key, value] of step.methods) store(at, prototype, key, run(at, value));
  const { name, members } = step.node as ts.ClassLikeDeclaration;
  if (name) assignVariable(withLog(at, undefined), name, [made]);
  for (const member of members) {
    const isStatic =
      ts.isClassStaticBlockDeclaration(member) || (!isFunction(member) && hasModifier(member, ts.SyntaxKind.StaticKeyword));
    if (isStatic && isCode(member)) invoke(at, make(movedTo(at, member), "function"), [made], []);
  }
  return made;
}
