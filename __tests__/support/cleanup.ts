const steps: (() => unknown)[] = [];

/** Runs when the test file ends. */
export function atEnd(step: () => unknown) {
  steps.push(step);
}

export async function cleanUp() {
  await Promise.all(steps.splice(0).map(async (step) => step()));
}
