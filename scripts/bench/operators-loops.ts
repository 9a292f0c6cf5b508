/** The bodies of functions of `rows`, each with a loop as people write it. The ids of the rows rise. */
export const LOOPS: Readonly<Record<string, string>> = {
  runs: `const runs = [];
  let run = [];
  for (const row of rows) {
    if (run.length > 0 && row.session !== run[run.length - 1].session) {
      runs.push(run);
      run = [];
    }
    run.push(row);
  }
  if (run.length > 0) runs.push(run);
  return runs;`,
  "adjacent repeats": `const firsts = [];
  for (const row of rows) {
    if (firsts.length === 0 || firsts[firsts.length - 1].session !== row.session) firsts.push(row);
  }
  return firsts;`,
  batches: `const batches = [];
  for (let i = 0; i < rows.length; i += 16) batches.push(rows.slice(i, i + 16));
  return batches;`,
  differences: `const differences = [];
  for (let i = 1; i < rows.length; i++) differences.push(rows[i].amount - rows[i - 1].amount);
  return differences;`,
  "is sorted": `for (let i = 1; i < rows.length; i++) {
    if (rows[i - 1].id > rows[i].id) return false;
  }
  return true;`,
  "group by": `const groups = new Map();
  for (const row of rows) {
    const group = groups.get(row.category);
    if (group) group.push(row);
    else groups.set(row.category, [row]);
  }
  return groups;`,
  partition: `const even = [];
  const odd = [];
  for (const row of rows) {
    if (row.amount % 2 === 0) even.push(row);
    else odd.push(row);
  }
  return [even, odd];`,
  "filter and map": `const values = [];
  for (const row of rows) {
    if (row.amount % 2 === 0) values.push(row.amount * 3);
  }
  return values;`,
};
