// How values flow through the methods and functions of the language.
import { listOf, pairOf, Usage } from "./usage";

const STRING_RESULT =
  /^(charAt|substring|substr|to(Locale)?(Lower|Upper)Case|trim\w*|replace(All)?|pad(Start|End)|repeat|normalize|join|toString|toFixed)$/;
const NUMBER_RESULT = /^(charCodeAt|codePointAt|localeCompare|search|(last)?[iI]ndexOf|find(Last)?Index|push|unshift|getTime)$/;
const NUMBER_ARGUMENTS = /^(charAt|charCodeAt|codePointAt|substring|substr|slice|subarray|at)$/;

/** A method is taken for the built-in of its name. If it is not, that only makes two values more alike than they need be. */
export function flowThroughMethod(receiver: Usage, name: string, args: readonly Usage[], result: Usage): void {
  const [first = new Usage(), second = new Usage()] = args;
  const item = (): Usage => receiver.part("item").merge(receiver.part("value"));
  const callback = (parameter = 0): Usage => {
    first.part(parameter).merge(item());
    first.part(parameter + 1).note("number");
    return first.note("function").part("result");
  };
  if (STRING_RESULT.test(name)) result.note("string");
  if (NUMBER_RESULT.test(name)) result.note("number");
  if (NUMBER_ARGUMENTS.test(name)) for (const argument of args) argument.note("number");
  if (/^(startsWith|endsWith|includes|indexOf|lastIndexOf|split|replace(All)?|match|search|localeCompare)$/.test(name))
    takeTexts(receiver.note("searched"), first);
  if (/^(charAt|charCodeAt|codePointAt)$/.test(name)) receiver.note("indexed");
  if (/^(test|exec)$/.test(name) && receiver.facts.patterns.size > 0) takeTexts(first.note("string", "searched"), receiver);

  if (/^(push|unshift)$/.test(name)) for (const argument of args) item().merge(argument);
  else if (/^(includes|indexOf|lastIndexOf|fill)$/.test(name)) item().merge(first).note("equated");
  else if (/^(at|item|pop|shift)$/.test(name)) result.merge(item());
  else if (/^(slice|subarray|reverse|toReversed|concat)$/.test(name)) result.merge(receiver);
  else if (/^(splice|toSpliced)$/.test(name))
    result.merge(listOf(args.slice(2).reduce((all, added) => all.merge(added), item())));
  else if (/^(filter|find(Last)?(Index)?|some|every)$/.test(name)) {
    callback().note("tested");
    if (/^(filter|find(Last)?)$/.test(name)) result.merge(name === "filter" ? listOf(item()) : item());
  } else if (name === "map") result.merge(listOf(callback()));
  else if (name === "flatMap") result.merge(listOf(callback().note("array").part("item")));
  else if (/^reduce(Right)?$/.test(name)) result.merge(callback(1)).merge(first.part(0)).merge(second);
  else if (/^(sort|toSorted)$/.test(name))
    result.merge(listOf(item().merge(first.note("function").part(0)).merge(first.part(1))));
  else if (name === "split") result.merge(listOf(new Usage("string")));
  else flowThroughTable(receiver, name, first, second, result);
}

function flowThroughTable(receiver: Usage, name: string, first: Usage, second: Usage, result: Usage): void {
  if (/^(has|get|set|add|delete)$/.test(name)) receiver.part("key").merge(first).note("key");
  if (name === "get") receiver.part("value").merge(result);
  else if (name === "set") receiver.part("value").merge(second);
  else if (name === "keys") result.merge(listOf(receiver.part("key")));
  else if (name === "values") result.merge(listOf(receiver.part("value")));
  else if (name === "entries") result.merge(listOf(pairOf(receiver.part("key"), receiver.part("value"))));
  else if (name === "forEach") {
    first.note("function").part(0).merge(receiver.part("value"));
    first.part(1).merge(receiver.part("key"));
  }
}

function takeTexts(text: Usage, { facts }: Usage): void {
  for (const literal of facts.literals) if (typeof literal === "string") text.facts.literals.add(literal);
  for (const pattern of facts.patterns) text.facts.patterns.add(pattern);
}

/** `path` is a real global, such as `Math.max`, called with or without `new`. */
export function resultOfGlobal(path: string, args: readonly Usage[]): Usage {
  const [first = new Usage(), second] = args;
  if (/^Date(\.parse)?$/.test(path) && !second) first.note("time");
  else if (/^(Math\.|Number\.is|is(NaN|Finite)$|Date)/.test(path)) for (const argument of args) argument.note("number");
  if (/^(Number$|parse)/.test(path)) first.note("numeric");
  if (path === "Date.now") return new Usage("number", "time");
  if (/^(Math\.|Number$|parse|Date\.)/.test(path)) return new Usage("number");
  if (/^(String|JSON\.stringify)/.test(path)) return new Usage("string");
  switch (path) {
    case "Date":
      return new Usage("date");
    case "Array.isArray":
      first.note("may-be-array");
      return new Usage("boolean");
    case "Array.from":
      second?.part(0).merge(first.part("item"));
      return listOf(second?.part("result") ?? first.note("iterated").part("item"));
    case "Promise.all":
      return listOf(first.note("array").part("item"));
    case "Set":
    case "Map": {
      const collection = new Usage(path === "Set" ? "set" : "map");
      const item = collection.part("item").merge(first.note("iterated").part("item"));
      item.merge(
        path === "Set"
          ? collection.part("key").merge(collection.part("value"))
          : pairOf(collection.part("key"), collection.part("value")),
      );
      return collection;
    }
    case "Object.keys":
    case "Reflect.ownKeys":
    case "Object.getOwnPropertyNames":
      return listOf(first.note("keyed").part("key").note("string"));
    case "Object.values":
      return listOf(first.note("keyed").part("value"));
    case "Object.entries":
      return listOf(pairOf(first.note("keyed").part("key").note("string"), first.part("value")));
    case "Object.hasOwn":
    case "Object.prototype.hasOwnProperty.call":
      first
        .note("keyed")
        .part("key")
        .merge(second ?? new Usage());
      return new Usage("boolean");
    case "Object.assign":
      return args.reduce((target, source) => target.merge(source), first.note("object"));
    case "Object.freeze":
    case "Promise.resolve":
    case "structuredClone":
      return first;
    default:
      return new Usage();
  }
}
