// Links a call to the summaries of the functions that it may run. What stays out of sight is noted as such.
import { ts } from "ts-morph";
import { hasModifier, isFunction } from "../syntax";
import { callBuiltIn, constructBuiltIn } from "./built-in-functions";
import { callBuiltInMethod, isBuiltInKind, isBuiltInMethod, PROTOTYPES } from "./built-in-methods";
import {
  type Effect,
  gather,
  isSpent,
  KEPT,
  linksOf,
  make,
  marked,
  movedTo,
  newFrame,
  newValue,
  note,
  once,
  partOf,
  rootValueOf,
  type Site,
  spend,
  store,
  stored,
  unique,
  untilSettled,
  type Value,
  type Values,
  withLog,
} from "./heap";
import { definitionsOf } from "./likely";
import { setUpGlobals } from "./modules";
import { awaited, change, get, globalNamed, itemsOf, kindOfValue, ownerNodeAt, reachableFrom, runTraps } from "./objects";
import { RETURNED, run, THIS, YIELDED } from "./run";
import { INHERITED, ITEM, summaryOf } from "./summary";

export type Arguments = readonly Values[];

const DEEPEST_CALL = 24;

/** Arguments whose order is not known. */
export function inAnyPosition(values: Values): Arguments {
  return Array.from({ length: 8 }, () => values);
}

export function call(at: Site, callees: Values, self: Values, args: Arguments): Values {
  spend(at, callees.length);
  return gather(callees, (callee) => callOne(at, callee, self, args));
}

function callOne(at: Site, callee: Value, self: Values, args: Arguments): Values {
  switch (callee.kind) {
    case "function":
      return invoke(at, callee, self, args);
    case "proxy":
      return runTraps(at, callee, /^apply$/, [...self, make(at, "array", args.flat(), "arguments")]);
    case "bound": {
      if (linksOf(at).length > DEEPEST_CALL || at.heap.limit <= 0) return callUnseen(at, callee, self, []);
      const given = stored(callee, ITEM);
      const all = [...given, ...args.flat()];
      return call(
        marked(at),
        stored(callee, KEPT),
        stored(callee, THIS),
        callee.fields.has(" shifts") ? inAnyPosition(all) : args,
      );
    }
    case "resolver":
      for (const promise of stored(callee, KEPT)) {
        change(at, promise, ITEM);
        store(at, promise, ITEM, args[0] ?? []);
      }
      return [];
  }
  if (callee.origin === "made") return [];
  if (callee.key === "config" && callee.name) setUpGlobals(at, callee.name.replace(/^npm:(.*)\./, "$1/"));
  const known = callee.origin === "outside" ? callBuiltIn(at, callee.name!, self, args) : undefined;
  if (known) return known;
  const { functions, isGuessed, isCertain } =
    callee.origin === "outside" ? NOTHING : definitionsOf(at, callee.owner, callee.key, false, callee);
  if (functions.length > 0 && !isGuessed) {
    const results = call(at, functions, self, args);
    if (!isCertain) note(at, "call", callee, "", { receiver: self, args: args.flat(), doubt: "override" });
    return isCertain ? results : [...results, resultOf(at, callee)];
  }
  return callUnseen(at, callee, self, args, undefined, functions);
}

const NOTHING = { functions: [], isGuessed: true, isCertain: false };

/** Runs a function's summary with these arguments. */
export function invoke(at: Site, callee: Value, self: Values, args: Arguments): Values {
  const code = callee.node;
  const links = linksOf(at);
  const running = links.find(({ frame }) => frame?.code === code && frame.outer === callee.frame)?.frame;
  // A callback that is written in the code under study is part of that code, so it is given up on last.
  const isOwn = at.log && at.heap.isUnderStudy(code) && !isOverdrawn(at);
  if (!running && !isOwn && (links.length > DEEPEST_CALL || isSpent(at))) return callUnseen(at, callee, self, args);
  const frame = running ?? once(at.frame, at.node, callee, () => newFrame(code, callee.frame, false, marked(at).trail));
  const { slots } = frame;
  spend(at, args.reduce((count, { length }) => count + length, self.length) >> 2);
  store(at, slots, THIS, self);
  const spreadAt = ts.isCallOrNewExpression(at.node) ? (at.node.arguments?.findIndex(ts.isSpreadElement) ?? -1) : -1;
  args.forEach((values, index) => store(at, slots, spreadAt >= 0 && index >= spreadAt ? "..." : `${index}`, values));
  if ((code as ts.FunctionLikeDeclaration).asteriskToken) {
    const generator = make(at, "generator", [], `generator ${code.pos}`);
    store(at, generator, " frame", [once(frame, code, "paused", () => newValue("variable", code, { frame }))]);
    return [generator];
  }
  const isAsync = hasModifier(code, ts.SyntaxKind.AsyncKeyword);
  if (running) once(frame, code, "recursion", () => at.heap.growth++);
  else enter(at, frame, isAsync);
  return isAsync ? [make(at, "promise", stored(slots, RETURNED))] : stored(slots, RETURNED);
}

function isOverdrawn({ heap }: Site): boolean {
  return heap.limit < -heap.sight.scope.callFuel * 10;
}

function enter(at: Site, frame: Site["frame"], isAsync: boolean): void {
  const { heap } = at;
  const inside = movedTo(marked(at, { frame, later: isAsync ? "part" : undefined }), at.node, frame);
  // Each call in the code under study has an allowance of its own.
  if (at.log && heap.isUnderStudy(at.node) && !heap.isUnderStudy(frame.code))
    heap.fuel = Math.min(heap.sight.scope.callFuel, heap.reserve);
  const { fuel } = heap;
  run(inside, summaryOf(frame.code));
  if (frame.own.get(frame.code)?.has("recursion")) untilSettled(inside, () => run(inside, summaryOf(frame.code)));
  if (heap.isUnderStudy(at.node)) heap.reserve -= fuel - heap.fuel;
}

/** Takes the next items from a generator, which runs its body. */
export function resume(at: Site, generator: Value, sent: Values): Values {
  note(at, "read", generator, ITEM);
  change(at, generator, ITEM);
  return stored(generator, " frame").flatMap(({ frame }) => {
    store(at, frame!.slots, " sent", sent);
    const isRunning = linksOf(at).some((link) => link.frame === frame);
    if (!isRunning && isSpent(at) && !at.heap.isUnderStudy(frame!.code)) callUnseen(at, generator, [], []);
    else if (!isRunning) enter(at, frame!, false);
    return [...stored(frame!.slots, YIELDED), ...stored(frame!.slots, RETURNED)];
  });
}

export function callMethod(at: Site, owners: Values, key: string, args: Arguments, self?: Values): Values {
  if (owners.length === 0) return callOnBuiltIn(at, undefined, "string", key, args) ?? [];
  spend(at, owners.length - 1);
  return gather(owners, (owner) => {
    if (owner.kind === "proxy") return runTraps(at, owner, /./, args.flat());
    if (/^(call|apply|bind)$/.test(key) && owner.kind !== "object" && owner.kind !== "module" && owner.name !== "Reflect")
      return borrow(at, owner, key, args);
    const kind = kindOfValue(at, owner, ownerNodeAt(at, owner));
    const known = isBuiltInKind(kind) && !owner.fields.has(key) ? callOnBuiltIn(at, owner, kind, key, args) : undefined;
    if (known) return known;
    if (key === "next" && owner.origin !== "made") change(at, owner, key);
    const callees = get(at, [owner], key);
    const receiver = self ?? [owner];
    const isNamedAsBuiltIn =
      isBuiltInMethod(key) &&
      owner.origin !== "outside" &&
      callees.every((callee) => callee.origin === "given" || callee.origin === "returned");
    if (!isNamedAsBuiltIn) return call(at, callees.length > 0 ? callees : [partOf(owner, key, at.node)], receiver, args);
    const callee = callees[0] ?? partOf(owner, key, at.node);
    const defined = definitionsOf(at, owner, key, false);
    if (defined.functions.length > 0 && !defined.isGuessed) return call(at, [callee], receiver, args);
    const isPlain = /^(hasOwnProperty|toString|valueOf)$/.test(key) && owner.kind === "object";
    const likeBuiltIn = callBuiltInMethod(at, receiver, isPlain ? "object" : "unknown", key, args);
    if (isPlain) return likeBuiltIn;
    if (kind === "unknown" && owner.name === undefined && defined.functions.length === 0) {
      note(at, "call", callee, "", { receiver, args: args.flat(), doubt: "name" });
      return likeBuiltIn;
    }
    return [...likeBuiltIn, ...callUnseen(at, callee, receiver, args, undefined, defined.functions)];
  });
}

function callOnBuiltIn(
  at: Site,
  owner: Value | undefined,
  kind: keyof typeof PROTOTYPES,
  key: string,
  args: Arguments,
): Values | undefined {
  const self = owner ? [owner] : [];
  const prototypes = [...PROTOTYPES[kind], "Object"]
    .map((name) => globalNamed(at, `${name}.prototype`))
    .filter(({ fields }) => fields.has(key));
  if (prototypes.length > 0) return call(at, get(at, prototypes, key), self, args);
  if (isBuiltInMethod(key, kind)) return callBuiltInMethod(at, self, kind, key, args);
  return key === ITEM ? undefined : callUnseen(at, globalNamed(at, `${PROTOTYPES[kind][0]}.prototype.${key}`), self, args);
}

/** `call`, `apply` and `bind`. */
function borrow(at: Site, callee: Value, key: string, [self = [], ...args]: Arguments): Values {
  if (key === "call") return call(at, [callee], self, args);
  if (key === "apply") {
    const items = itemsOf(at, args[0] ?? []);
    return call(at, [callee], self, inAnyPosition(items));
  }
  const bound = make(at, "bound", args.flat());
  store(at, bound, KEPT, [callee]);
  store(at, bound, THIS, self);
  if (args.length > 0) store(at, bound, " shifts", [bound]);
  return [bound];
}

/** `new`, or with `self`, the call of a base class's constructor. */
export function construct(at: Site, makers: Values, args: Arguments, self?: Values): Values {
  return gather(makers, (maker) => {
    if (maker.kind === "proxy") return runTraps(at, maker, /^construct$/, [make(at, "array", args.flat(), "arguments")]);
    if (maker.kind !== "class" && maker.kind !== "function") {
      const made =
        (maker.origin === "outside" && constructBuiltIn(at, maker.name!, args)) || callUnseen(at, maker, self ?? [], args);
      for (const instance of self ?? [])
        store(
          at,
          instance,
          ITEM,
          made.flatMap((each) => stored(each, ITEM)),
        );
      return self ?? made;
    }
    const instance = self ?? [make(at, "object", [], `instance ${maker.node.pos}`)];
    if (!self) store(at, instance[0]!, INHERITED, get(at, [maker], "prototype"));
    if (maker.kind === "function") return [...instance, ...invoke(at, maker, instance, args)];
    const { members } = maker.node as ts.ClassLikeDeclaration;
    const runMember = (member: ts.Node): Values => invoke(at, make(movedTo(at, member, maker.frame), "function"), instance, args);
    const constructor = members.find((member) => ts.isConstructorDeclaration(member) && member.body);
    if (!constructor && linksOf(at).length <= DEEPEST_CALL) construct(marked(at), stored(maker, INHERITED), args, instance);
    const fields = members.filter(
      (member) => ts.isPropertyDeclaration(member) && member.initializer && !hasModifier(member, ts.SyntaxKind.StaticKeyword),
    );
    // A field may use what the constructor was given, and the constructor may use the fields.
    const work = (): Values => (fields.forEach(runMember), constructor ? runMember(constructor) : []);
    return [...instance, ...(constructor && fields.length > 0 ? untilSettled(at, work) : work())];
  });
}

function resultOf({ frame, node, trail }: Site, { name }: Value): Value {
  return once(frame, node, "returned", () =>
    newValue("returned", node, { name: name === undefined ? name : `${name}()`, frame, trail }),
  );
}

const SUBSCRIBES = /^(on|once|add\w*|subscribe|use|register\w*|listen)$/;

/**
 * Code out of sight may keep what it is handed, give any of that back, use up the iterators among it, and call the functions:
 * those that it is handed now, and those that its object kept earlier.
 */
export function callUnseen(
  at: Site,
  callee: Value,
  self: Values,
  args: Arguments,
  doubt?: Effect["doubt"],
  guesses: Values = [],
): Values {
  const handed = gather(args, (values) => values);
  const unseen = note(at, "call", callee, "", { receiver: self, args: handed, doubt });
  const result = resultOf(at, callee);
  const holders = unique(
    [...self, ...(callee.origin === "returned" ? [callee] : [])].map((each) =>
      each.origin === "returned" ? rootValueOf(each) : each,
    ),
  );
  // A namespace such as `_` or `fs` is not taken to remember its arguments, unless it is subscribed to.
  const keepers = holders.filter(({ origin }) => origin !== "outside" || SUBSCRIBES.test(callee.key ?? ""));
  for (const keeper of keepers) store(at, keeper, KEPT, handed);
  store(at, result, KEPT, [...handed, ...keepers, ...(callee.origin === "made" ? [callee] : [])]);
  const links = linksOf(at);
  // Once the study has given up, only the callbacks written in the code under study are still followed.
  const isOwn = ({ node }: Value): boolean => at.heap.isUnderStudy(node) && !isOverdrawn(at);
  const hasGivenUp = callee.origin === "made" || at.heap.limit <= 0;
  if (hasGivenUp) at.heap.unfollowed++;
  spend(at, 1 + handed.length);
  if (links.filter((link) => link.unseen).length > 2 || (hasGivenUp && !handed.some(isOwn))) return [result];
  const maybe = marked(at, { unseen, isGuessed: true });
  const guessed = call(maybe, guesses, self, args);
  // Node's streams leave their work to methods such as `_write`, which a subclass defines.
  const prototypes = callee.name?.startsWith("node:stream") ? reachableFrom(self, INHERITED) : [];
  for (const key of prototypes.flatMap(({ fields }) => [...fields.keys()].filter((key) => key.startsWith("_"))))
    call(
      maybe,
      get(maybe, self, key).filter(({ kind }) => kind === "function"),
      self,
      [[result], [], [result]],
    );
  const kept = reachableFrom([...holders, ...handed], KEPT).filter((each) => !self.includes(each) || each.kind === "function");
  const inReach = unique([
    ...kept,
    ...gather(kept, (each) => (each.kind === "object" || each.kind === "array" ? stored(each, ITEM) : [])),
  ]).filter((each) => !hasGivenUp || (isOwn(each) && handed.includes(each)));
  spend(at, kept.length + inReach.length);
  itemsOf(
    maybe,
    inReach.filter(({ kind }) => kind === "generator" || kind === "iterator"),
  );
  const callbacks = inReach.filter(
    ({ kind, node }) => kind === "bound" || kind === "resolver" || (kind === "function" && isFunction(node)),
  );
  store(at, result, KEPT, awaited(withLog(at, undefined), call(maybe, callbacks, [result], [[result], [result], [result]])));
  return [result, ...guessed];
}
