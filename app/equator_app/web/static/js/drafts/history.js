// A job being edited, with undo and redo. Every step is stored, so a reload loses none.
import { useLayoutEffect, useMemo, useRef, useState } from "../lib.js";
import { writeDraft } from "./store.js";

const STEPS_KEPT = 200;

/**
 * `start.job` is a job body, and each step the fields of it and of its game that have changed.
 * `edit(fields)` changes the job, `change(fields)` its game; both take a function of the job too.
 */
export function useDraft(path, start, stored) {
  const [history, setHistory] = useState({ steps: stored?.steps ?? [{}], now: stored?.now ?? 0 });
  const [kept, setKept] = useState(true);
  const latest = useRef(history);
  const typingIn = useRef();
  const jobAt = ({ steps, now }) => ({
    ...start.job,
    ...steps[now],
    game: { ...start.job.game, ...steps[now].game },
  });
  const job = useMemo(() => jobAt(history), [history]);

  function moveTo(next) {
    latest.current = next;
    setHistory(next);
    const { name, game } = jobAt(next);
    const unsolved = path.startsWith("/drafts/") || Object.keys(next.steps[next.now]).length > 0;
    writeDraft(path, start, { ...next, name, kind: game.kind, unsolved }).then(setKept);
  }
  /** What is typed into one field, without leaving it, is one step. */
  function record(step) {
    const { steps, now } = latest.current;
    const field = document.activeElement?.closest("input[type=number], input:not([type])");
    const past = steps.slice(0, field && field === typingIn.current ? now : now + 1);
    typingIn.current = field;
    const all = [...past.slice(-STEPS_KEPT), step];
    moveTo({ steps: all, now: all.length - 1 });
  }
  const resolved = (fields) =>
    fields instanceof Function ? fields(jobAt(latest.current)) : fields;
  function edit(fields) {
    const { game, ...own } = resolved(fields);
    const step = latest.current.steps[latest.current.now];
    record({ ...step, ...own, game: { ...step.game, ...game } });
  }
  function travel(by) {
    const { steps, now } = latest.current;
    typingIn.current = undefined;
    if (steps[now + by]) moveTo({ steps, now: now + by });
  }
  useLayoutEffect(() => {
    const leave = () => (typingIn.current = undefined);
    function press(event) {
      const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
      if ((key !== "z" && key !== "y") || event.target.type === "search") return;
      event.preventDefault();
      travel(key === "y" || event.shiftKey ? 1 : -1);
    }
    const listening = new AbortController();
    addEventListener("keydown", press, { signal: listening.signal });
    addEventListener("focusout", leave, { signal: listening.signal });
    return () => listening.abort();
  }, []);

  const { steps, now } = history;
  return {
    job,
    game: job.game,
    kept,
    edit,
    change: (fields) => edit({ game: resolved(fields) }),
    undo: now > 0 ? () => travel(-1) : undefined,
    redo: now < steps.length - 1 ? () => travel(1) : undefined,
    startOver: Object.keys(steps[now]).length ? () => record({}) : undefined,
  };
}
