import assert from "node:assert/strict";
import { RULES } from "../../server/idioms/rules";
import { describeFinding } from "../../server/lsp/hover";
import { quoted, render } from "../../server/lsp/markup";
import { useClient } from "./client";
import { ASSUMING_SPLICE, BACKWARD_SPLICE, PAIRS, PROJECT, SKIPPING_SPLICE } from "./samples";

describe("LSP hover", () => {
  const client = useClient({ files: PROJECT });

  it("names the idiom, explains this loop, and shows the rewrite, the complexity and an example", async () => {
    client().open("splice.ts", BACKWARD_SPLICE);
    const [diagnostic] = await client().diagnostics("splice.ts");
    const rule = RULES.find(({ id }) => id === diagnostic!.code)!;
    const hover = await client().hover("splice.ts", "values.length");
    for (const part of [`**${rule.title}**`, "`values`", "```typescript\nremoveIf(values", "O(n²) → O(n)"]) {
      assert.ok(hover.includes(part), `${part} in ${hover}`);
    }
    assert.match(hover, /\*\*Example:\*\* `.*removeIf.*` → `.+`/);
    assert.equal(await client().hover("splice.ts", "values.splice"), "");
  });

  it("lists the assumptions", async () => {
    client().open("reap.ts", ASSUMING_SPLICE);
    assert.match(await client().hover("reap.ts", "for ("), /\*\*Assumes:\*\*\n- .*`isDead`/);
  });

  it("gives an input on which a bug goes wrong", async () => {
    client().open("bug.ts", SKIPPING_SPLICE);
    assert.match(await client().hover("bug.ts", "for ("), /has a bug[^]*\*\*Goes wrong:\*\* \S/);
  });

  it("explains the library's operators, and not their namesakes", async () => {
    client().open("gaps.ts", `${PAIRS}({ mapPairs() {} }).mapPairs( );\n`);
    await client().run(await client().action("gaps.ts", "for (", /^Rewrite/));
    assert.match(await client().hover("gaps.ts", "mapPairs(times"), /^\*\*mapPairs\*\*[^]*```typescript[^]*=> /);
    assert.equal(await client().hover("gaps.ts", "mapPairs( )"), "");
  });
});

describe("hover markup", () => {
  const span = { start: 0, end: 1 };
  const UNFIXABLE = {
    rule: RULES[0]!.id,
    family: RULES[0]!.family,
    fix: "none" as const,
    header: span,
    loop: span,
    message: "",
    explanation: "",
    assumptions: [],
    obstacle: "`i` is used later.",
  };
  const markdown = (...blocks: Parameters<typeof render>[0]) => render(blocks, "markdown").value;

  it("says what is in the way of a rewrite", () => {
    const hover = markdown(...describeFinding(UNFIXABLE, "typescript", []));
    assert.match(hover, /no rewrite\n\n\*\*In the way:\*\* `i` is used later\./);
  });

  it("has an example for every rule, with or without an operator", () => {
    for (const { id: rule, family, example } of RULES) {
      const hover = markdown(...describeFinding({ ...UNFIXABLE, rule, family }, "typescript", []));
      assert.ok(hover.includes(`example(${example.input})`) && hover.includes(example.output), rule);
    }
  });

  it("keeps code as code and makes the rest inert", () => {
    assert.equal(markdown({ text: "Reads `a[i] * b_c`." }), "Reads `a[i] * b_c`.");
    assert.equal(markdown({ text: "![x](y) <b> *z* a://b" }), "!\\[x\\](y) \\<b\\> \\*z\\* a\\://b");
  });

  it("does not let a template literal break out of its quotes", () => {
    assert.equal(markdown({ text: "Tests `s === `[go](command:x)``." }), "Tests `s === `\\[go\\](command:x)\\`\\`.");
    assert.equal(markdown({ text: "Tests `a\n\n[go](command:x)`" }), "Tests `a [go](command:x)`");
    assert.equal(markdown({ text: quoted("`a`") }), "`` `a` ``");
  });

  it("fences code beyond its own backticks", () => {
    assert.equal(
      markdown({ code: "/*\n```\n[go](command:x)\n*/", language: "js" }),
      "````js\n/*\n```\n[go](command:x)\n*/\n````",
    );
  });

  it("keeps a link's arguments inside the link", () => {
    const link = markdown({ text: "See", links: [{ title: "Go", command: "c", arguments: ["a) [b](d"] }] });
    assert.deepEqual(JSON.parse(decodeURIComponent(/^See · \[Go\]\(command:c\?([^()\s]+)\)$/.exec(link)![1]!)), ["a) [b](d"]);
  });
});
