import { useEffect, useLayoutEffect, useRef, useState } from "./lib.js";

/** `load(signal)` whenever `inputs` change. Returns `{ data, error, loading, retry }`. */
export function useLoad(load, inputs) {
  const [state, setState] = useState({ loading: true });
  const [attempt, setAttempt] = useState(0);
  useLayoutEffect(() => {
    const controller = new AbortController();
    const settle = (outcome) => controller.signal.aborted || setState(outcome);
    setState({ loading: true });
    Promise.resolve()
      .then(() => load(controller.signal))
      .then(
        (data) => settle({ data }),
        (error) => settle({ error }),
      );
    return () => controller.abort();
  }, [...inputs, attempt]);
  return { ...state, retry: () => setAttempt(attempt + 1) };
}

/** A button's work. Returns `{ run, busy, error }`, and ignores presses while busy. */
export function useAction(act) {
  const [state, setState] = useState({});
  const running = useRef(false);
  async function run(...values) {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    try {
      await act(...values);
      setState({});
    } catch (error) {
      setState({ error });
    } finally {
      running.current = false;
    }
  }
  return { ...state, run };
}

export function useWidth(ref) {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry.contentRect.width));
    observer.observe(ref.current);
    return () => observer.disconnect();
  }, []);
  return width;
}

export function useTitle(title) {
  useEffect(() => {
    document.title = title ? `${title} · Equator` : "Equator";
  }, [title]);
}
