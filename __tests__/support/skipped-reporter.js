/** Says in the last lines of a run which tests were skipped for want of a tool, and why. */
module.exports = class {
  onRunComplete(_contexts, { testResults }) {
    const counts = new Map();
    for (const { status, fullName } of testResults.flatMap((file) => file.testResults)) {
      const reason = status === 'pending' && /\[needs (.*?)\]/.exec(fullName)?.[1];
      if (reason) counts.set(reason, (counts.get(reason) ?? 0) + 1);
    }
    const lines = [...counts].map(([reason, count]) => `SKIPPED ${count} tests: they need ${reason}\n`);
    // After jest's own summary.
    process.once('exit', () => process.stderr.write(lines.join('')));
  }
};
