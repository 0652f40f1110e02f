// The rows of evidence.py as objects, and in words.

export function testAt(story, number) {
  const [x, y, set, pValue, level, independent, rows, frame] = story.tests[number];
  return { x, y, given: story.sets[set] ?? null, pValue, level, independent, rows, frame };
}

export function givenText(story, { given }, everything = "all other variables") {
  if (!given) return everything;
  return given.map((node) => story.names[node]).join(", ") || "nothing";
}

function probability(value) {
  return value > 0 && value < 0.001 ? value.toExponential(1) : String(value);
}

export function againstLevel({ pValue, level, independent }) {
  return `${probability(pValue)} ${independent ? ">" : "≤"} ${probability(level)}`;
}

export function testText(story, test) {
  const { names, oracle } = story;
  const verdict = test.independent ? "independent" : "dependent";
  const claim = `${names[test.x]} and ${names[test.y]} are ${verdict} given ${givenText(story, test)}`;
  if (oracle) return `${claim} (read from the DAG).`;
  const rows = test.rows == null ? "" : `, ${test.rows.toLocaleString("en")} rows`;
  return `${claim} (p ${test.pValue ? "=" : "≈"} ${againstLevel(test)}${rows}).`;
}

// The latest test up to `frame` that found `a` and `b` independent and passes `accept`.
export function findSeparation(story, a, b, frame, accept = () => true) {
  let found = null;
  story.tests.forEach(([x, y, , , , independent], number) => {
    if (!independent || !((x === a && y === b) || (x === b && y === a))) return;
    const test = testAt(story, number);
    if (test.frame <= frame && test.frame > (found?.frame ?? -1) && accept(test)) found = test;
  });
  return found;
}
