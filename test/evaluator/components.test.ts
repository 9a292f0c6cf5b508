import assert from "node:assert/strict";
import { evaluate, gives, TRAP } from "./evaluate";

const vue = (code) => `<template>\n  <p>{{ a < 1 }}</p>\n</template>\n<script setup lang="ts">\n${TRAP};\n${code}\n</script>\n`;
const svelte = (code) => `<script>\n${TRAP};\n${code}\n</script>\n<p>{a}</p>\n`;
const inVue = (more = {}) => ({ name: "App.vue", ...more });
const inSvelte = (more = {}) => ({ name: "App.svelte", ...more });
const STORE = "const count = { subscribe: (take) => (take(4), () => {}) };";

describe("evaluating in a component", () => {
  gives([
    [
      "Vue: refs, though Vue is not installed",
      vue(
        `import { ref, computed } from "vue";\nconst xs = ref<number[]>([1]);\nxs.value.push(2);\n$0const a = computed(() => xs.value.length);`,
      ),
      "Ref { value: 2 }",
      inVue(),
    ],
    [
      "Vue: props and their defaults",
      vue(`const props = withDefaults(defineProps<{ a: number; b?: number[] }>(), { b: () => [2] });\n$0props.a + props.b[0];`),
      "3",
      inVue({ args: { props: "{ a: 1 }" } }),
    ],
    ["Vue: destructured props with defaults", vue(`const { a = 5 } = defineProps(["a"]);\n$0a * 2;`), "10", inVue()],
    [
      "Vue: a model, and an emit",
      vue(`const model = defineModel({ default: 3 }); const emit = defineEmits(["a"]);\n$0[emit("a"), model.value];`),
      "[ undefined, 3 ]",
      inVue(),
    ],
    ["Vue: both scripts", `<script>\nexport const rate = 2;\n</script>\n<script setup>\n$0rate * 2\n</script>`, "4", inVue()],
    [
      "Vue: a needed component",
      vue(`import Other from "./Other.vue";\n$0Other.name;`),
      /needs \.\/Other\.vue.*cannot import a component/,
      inVue({ files: { "Other.vue": "" } }),
    ],
    ["Vue: the markup", vue("").replace("<p>", "$0<p>"), /no code to evaluate on line 2/, inVue()],
    [
      "Svelte: runes",
      svelte(
        `let { a, b = $bindable(2) } = $props();\nlet xs = $state([a, b]);\n$0const sum = $derived.by(() => xs[0] + xs[1]);`,
      ),
      "3",
      inSvelte({ args: { props: "{ a: 1 }" } }),
    ],
    [
      "Svelte: exported props and reactive statements",
      svelte(`export let a = 1;\nexport let b = 2;\n$: sum = a + b;\n$0$: twice = sum * 2;`),
      "twice = 24",
      inSvelte({ args: { props: "{ a: 10 }" } }),
    ],
    ["Svelte: a store", svelte(`${STORE}\n$0const a = $count + 1;`), "5", inSvelte()],
  ]);

  it("asks for the props that the value needs", async () => {
    const { questions } = await evaluate(svelte(`let { xs, gap = 1 } = $props();\n$0xs.map((x) => x + gap);`), inSvelte());
    assert.deepEqual(
      questions.map(({ name }) => name),
      ["props"],
    );
    assert.match(questions[0].sample, /^\{ xs: \[.+\] \}$/);
  });

  it("names the true line of a throw", async () => {
    assert.equal((await evaluate(vue("$0JSON.parse('');"), inVue())).frames[0].line, 6);
  });

  const loops = [
    [
      vue(`const props = defineProps<{ xs: number[] }>();\nconst sum = ref(0);\n$0for (const x of props.xs)\n  sum.value += x;`),
      inVue(),
      9,
    ],
    [svelte(`let { xs } = $props();\nlet sum = $state(0);\n$0for (const x of xs)\n  sum += x;`), inSvelte(), 6],
    [svelte(`export let xs = [];\nlet sum = 0;\n$0$: for (const x of xs)\n  sum += x;`), inSvelte(), 6],
  ];
  for (const [index, [source, options, line]] of loops.entries()) {
    it(`traces a loop with nothing typed (${index + 1})`, async () => {
      const { table, summary } = await evaluate(source, { ...options, trace: true, sample: true });
      assert.ok(table.total > 1, summary);
      assert.deepEqual([table.rounds[1].changed, table.rounds[1].lines], [["sum"], [line]]);
    });
  }
});
