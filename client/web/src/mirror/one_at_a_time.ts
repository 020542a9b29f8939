/**
 * Makes a task safe to ask for at any rate. It runs at once if it is idle; any number of requests
 * made while it runs lead to one more run. The task must not fail.
 */
export function oneAtATime(task: () => Promise<void>): () => void {
  let running = false;
  let again = false;
  const ask = (): void => {
    again = running;
    if (running) return;
    running = true;
    void task().finally(() => {
      running = false;
      if (again) ask();
    });
  };
  return ask;
}
