import assert from "node:assert/strict";
import { typeErrorsIn } from "./compiling";
import { findingsIn, firstDifference, load, rewritten } from "./running";

const COUNT = Number(process.env.UNLOOP_PAGERS ?? 150);
let seed = Number(process.env.UNLOOP_SEED ?? 1);
const below = (limit: number) => (seed = (seed * 48271) % 2147483647) % limit;
const pick = <T>(...options: T[]) => options[below(options.length)];
const maybe = (oneIn: number, ...options: string[]) => (below(oneIn) === 0 ? [pick(...options)] : []);

const SERVER = `interface Row { id: string; v: number }
interface Reply { rows: Row[]; next?: string; more: boolean; total: number }
export async function run(xs: number[]) {
  const table: Row[] = xs.map((v, at) => ({ id: String(at + 1), v }));
  const seen: unknown[] = [];
  const found: Row[] = [];
  const note = (...what: unknown[]) => void seen.push(JSON.stringify(what));
  const sleep = async () => note("sleep");
  const select = async (from: number): Promise<Row[]> => {
    if (from === 0 && seen.includes('["ask",0]')) throw new Error("The paging starts again.");
    note("ask", from);
    return table.slice(from, from + 2);
  };
  const list = async (from: number): Promise<Reply> => {
    const more = from + 2 < table.length;
    return { rows: await select(from), next: more ? String(from + 2) : undefined, more, total: table.length };
  };
  const get = async (from: number) => ({ ok: table[from]?.v !== 5, json: () => list(from) });
  const lookUp = async (from: number) => (table[from]?.v === 5 ? null : select(from));
  const copy = <T extends object>(object: T) => (note(object), { ...object });
  const walk = async () => {
    LOOP
  };
  return [await walk(), seen, found, sleep.length, get.length, lookUp.length, copy.length];
}`;

/** A paging loop with its tests, steps and work in any order. Many are wrong, and must stay wrong in the same way. */
function randomLoop(): string {
  const kind = pick("token", "key", "page", "offset");
  const name = { token: "cursor", key: "lastId", page: "page", offset: "offset" }[kind]!;
  const isInObject = below(4) === 0;
  const position = isInObject ? `params.${name}` : name;
  const given = isInObject ? pick(position, `copy(params).${name}`) : name;
  const from = kind === "page" ? `(${given} - 1) * 2` : kind === "offset" ? given : `Number(${given} ?? 0)`;
  const isList = kind !== "token" && below(3) > 0;
  const rows = isList ? "rows" : "reply.rows";
  const hasFlag = below(2) === 0;
  const stop = () =>
    pick(
      "break;",
      "break;",
      '{ note("end"); break; }',
      "return found;",
      ...(hasFlag ? ["more = false;", "{ more = false; break; }", "{ more = false; continue; }"] : []),
    );
  const unless = (goesOn: string, ends: string) => (hasFlag && below(3) === 0 ? `more = ${goesOn};` : `if (${ends}) ${stop()}`);
  const empty = () =>
    pick(
      `${rows}.length === 0`,
      `!${rows}.length`,
      `!${rows} || ${rows}.length === 0`,
      `!${rows}?.length`,
      `!Array.isArray(${rows}) || !${rows}.length`,
    );
  const request = isList
    ? pick(
        `const rows = await select(${from});`,
        `const rows = await select(${from});`,
        `const { rows } = await list(${from});`,
        `const rows = await lookUp(${from});`,
      )
    : pick(
        `const reply = await list(${from});`,
        `const reply: Reply = await list(${from});`,
        `const response = await get(${from}); if (!response.ok) ${stop()} const reply = await response.json();`,
      );
  const move = {
    token: () => pick("cursor = reply.next;", "cursor = reply.next || undefined;", "if (reply.more) cursor = reply.next;"),
    key: () =>
      pick(
        `lastId = ${rows}[${rows}.length - 1].id;`,
        `lastId = ${rows}.at(-1)?.id;`,
        `for (const row of ${rows}) { note(row.v); lastId = row.id; }`,
        `for (const row of ${rows}) { if (row.v === 0) continue; lastId = row.id; note(row.v); }`,
      ),
    page: () => "page++;",
    offset: () => pick("offset += 2;", `offset += ${rows}.length;`),
  }[kind]!().replace(name, position);
  const ends = [
    () => `if (${empty()}) ${stop()}`,
    () => unless(`${rows}.length ${pick("===", ">=")} 2`, `${rows}.length ${pick("<", "<", "!==")} 2`),
    ...(isList
      ? []
      : [() => unless("reply.more", "!reply.more"), () => unless("found.length < reply.total", "found.length >= reply.total")]),
    ...(kind === "token"
      ? [() => unless("!!reply.next", "!reply.next"), () => unless("!!reply.next", "!reply.more || !reply.next")]
      : []),
  ];
  const steps = [
    pick(`found.push(...${rows});`, `found.push(...${rows});`, `note(${rows});`, `if (${rows}.length > 0) { note(${rows}); }`),
    move,
    pick(...ends)(),
    ...maybe(2, pick(...ends)()),
    ...maybe(
      5,
      `if (found.length >= 3) ${stop()}`,
      `const some = found.length; ${unless("some < 3", "some >= 3")}`,
      `if (${rows}[0]?.v === 2) ${stop()}`,
      `{ const many = found.length; note(many); if (many > 3) ${stop()} }`,
    ),
    ...maybe(5, "await sleep();"),
    ...maybe(8, `note(${position});`, `${rows}.pop();`, `if (${rows}[0]?.v === 1) continue;`),
  ];
  for (let swaps = below(3); swaps > 0; swaps--) steps.splice(below(steps.length), 0, ...steps.splice(below(steps.length), 1));
  const body = [
    ...maybe(12, "if (found.length > 3) break;", ...(hasFlag ? ["more = false;"] : [])),
    request,
    ...maybe(2, `if (${empty()}) ${stop()}`),
    ...steps,
  ].join("\n");
  const isCounted = kind === "page" || kind === "offset";
  const number = kind === "page" ? 1 : 0;
  const first = isInObject
    ? `const params${isCounted ? ` = { ${name}: ${number} }` : `: { ${name}?: string } = {}`};`
    : `let ${name}${isCounted ? ` = ${number}` : ": string | undefined"};`;
  const tests = [...(hasFlag ? ["more"] : []), ...maybe(6, "found.length < 5")];
  const loop = pick(
    `while (${tests.join(" && ") || "true"}) {\n${body}\n}`,
    `while (${tests.join(" && ") || "true"}) {\n${body}\n}`,
    `do {\n${body}\n} while (${[...(isCounted ? [] : [position]), ...tests].join(" && ") || "true"});`,
    `for (let count = 0; ${["count < 3", ...tests].join(" && ")}; count++) {\n${body}\n}`,
  );
  const asked = /^const (\w+) = (await (select|lookUp|list)\(.*\);)$/.exec(request);
  if (asked && !hasFlag && below(2) === 0) {
    const [, reply, call] = asked;
    const work = `found.push(...${rows});`;
    return kind === "token"
      ? `let reply = await list(0);\n${work}\nwhile (${pick("reply.next", "reply.more")}) {\nreply = await list(Number(reply.next));\n${pick(work, work, "note(reply);")}\n}\nreturn found;`
      : `${first}\nlet ${reply} = ${call}\nwhile (${pick(`${rows}.length > 0`, `${rows} && ${rows}.length`)}) {\n${steps.join("\n")}\n${reply} = ${call}\n}\nreturn found;`;
  }
  return `${first}\n${hasFlag ? "let more = true;\n" : ""}${loop}\nreturn found;`;
}

const INPUTS = [[], [3], [3, 3], [3, 0, 3], [1, 3, 2, 0], [3, 3, 5, 3, 3], [5], [3, 0, 3, 3, 1, 3], [3, 3, 3, 3, 3, 3, 3, 3, 3]];

describe("generated paging loops", () => {
  it("make the same requests and do the same work after their rewrite, which compiles", async function () {
    this.timeout(0);
    const sources = new Map<string, string>();
    const used = new Set<string>();
    for (let count = 0; count < COUNT; count++) {
      const source = SERVER.replace("LOOP", randomLoop());
      const finding = findingsIn("/paging.ts", source).find(({ rule, rewrite }) => rule === "paging" && rewrite);
      if (!finding) continue;
      const result = rewritten(source, [finding]);
      // These loops keep every assumption, unless they crash, start again or never end.
      const isFair = (threw?: string) =>
        !threw || (threw !== "Endless" && finding.fix === "safe" && !source.includes("await lookUp"));
      const difference = await firstDifference(load(source).run, load(result).run, INPUTS, isFair);
      assert.equal(
        difference,
        undefined,
        `${source}\n${finding.rewrite!.preview}\n${finding.assumptions.join("\n")}\n${difference}`,
      );
      sources.set(`before/${count}`, source).set(`after/${count}`, result);
      used.add(finding.rewrite!.uses[0]);
    }
    assert.deepEqual([...used].sort(), ["keysetPages", "listPages", "numberedPages", "offsetPages", "pages"]);
    const errors = typeErrorsIn(sources);
    for (const [name, messages] of errors)
      if (name.startsWith("after") && !errors.get(name.replace("after", "before"))?.length)
        assert.deepEqual(messages, [], sources.get(name));
  });
});
