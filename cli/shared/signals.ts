/** For a command that runs until it is told to stop: Ctrl-C or a kill then lets it end in good order. */
export function untilStopped(): AbortSignal {
  const controller = new AbortController();
  // `npm run` passes on the Ctrl-C that the terminal has sent already, so a signal may come twice.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => controller.abort());
  return controller.signal;
}
