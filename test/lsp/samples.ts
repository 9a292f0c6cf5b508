export const PROJECT = {
  "package.json": '{ "type": "module" }',
  "tsconfig.json": '{ "compilerOptions": { "strict": true, "module": "NodeNext", "lib": ["ES2022"], "types": [] } }',
};

export function inFolder(folder: string, files: Record<string, string>) {
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
}

export const PAIRS_HEADER = "for (let i = 1; i < times.length; i++)";
export const PAIRS = `export function gaps(times: number[]) {
  const result: number[] = [];
  ${PAIRS_HEADER} {
    result.push(times[i] - times[i - 1]);
  }
  return result;
}
`;
export const PAIRS_UNTYPED = PAIRS.replaceAll(": number[]", "");

export const GROUPING = `export function streaks(days: number[]) {
  const runs: number[][] = [];
  for (const day of days) {
    const last = runs[runs.length - 1];
    if (last && day - last[last.length - 1] === 1) last.push(day);
    else runs.push([day]);
  }
  return runs;
}
`;

export const BACKWARD_SPLICE = `export function dropEvens(values: number[]) {
  for (let i = values.length - 1; i >= 0; i--) {
    if (values[i] % 2 === 0) values.splice(i, 1);
  }
}
`;

/** Safe only if `isDead` leaves the list alone. */
export const ASSUMING_SPLICE = `export function reap(list: number[], isDead: (id: number) => boolean) {
  for (let j = list.length - 1; j >= 0; j--) {
    if (isDead(list[j])) list.splice(j, 1);
  }
}
`;

export const SKIPPING_SPLICE = `export function dropOnes(words: number[]) {
  for (let k = 0; k < words.length; k++) {
    if (words[k] === 1) words.splice(k, 1);
  }
}
`;

export const FILTER = `export function positives(numbers: number[]) {
  const kept: number[] = [];
  for (const n of numbers) {
    if (n > 0) kept.push(n);
  }
  return kept;
}
`;
