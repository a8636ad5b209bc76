// The frame and the router. The address is in the fragment, so job ids reach no access log, and
// the page works under any path prefix.
import { example, getBody } from "./api.js";
import { openFiles } from "./import/upload.js";
import { KeyButton } from "./key.js";
import { html, render, useErrorBoundary, useLayoutEffect, useRef, useState } from "./lib.js";
import { Editor } from "./pages/editor.js";
import { Home } from "./pages/home.js";
import { Import } from "./pages/import.js";
import { Job } from "./pages/job.js";
import { Jobs } from "./pages/jobs.js";
import { Empty } from "./ui/layout.js";
import { Problem } from "./ui/notices.js";

const editor = (path, load, step) => html`<${Editor} path=${path} load=${load} step=${step} />`;

// A pattern's first group is the page. What follows it only changes the view within that page.
const ROUTES = [
  [/^(\/?)$/, () => html`<${Home} />`],
  [/^(\/import)$/, () => html`<${Import} />`],
  [/^(\/examples\/([\w-]+))$/, (path, name) => editor(path, () => example(name))],
  [/^(\/drafts\/\w+)$/, (path) => editor(path)],
  [/^(\/jobs)$/, () => html`<${Jobs} />`],
  [
    /^(\/jobs\/([\w-]+)\/edit)(?:\/(\w+))?$/,
    (path, id, step) => editor(path, () => getBody(id), step),
  ],
  [
    /^(\/jobs\/([\w-]+))(?:\/([a-z]+)(?:\/([\d-]+)\/([\d-]+))?)?$/,
    (_, id, tab, from, to) => html`<${Job} id=${id} tab=${tab} period=${from && [from, to]} />`,
  ],
  [
    /^(.*)$/s,
    () => html`
      <div class="page">
        <${Empty} title="There is no such page"><a class="button" href="#/">Go to the start</a><//>
      </div>
    `,
  ],
];

function Guarded({ children }) {
  const [error, retry] = useErrorBoundary((error) => console.error(error));
  if (!error) return children;
  return html`
    <div class="page">
      <${Problem} title="This page could not be shown" error=${error} retry=${retry} />
    </div>
  `;
}

function App() {
  const [path, setPath] = useState(location.hash.slice(1));
  const [keyChanges, setKeyChanges] = useState(0);
  const [dragging, setDragging] = useState(false);
  const main = useRef();
  const [pattern, view] = ROUTES.find(([pattern]) => pattern.test(path));
  const [, page, ...parts] = path.match(pattern);
  useLayoutEffect(() => addEventListener("hashchange", () => setPath(location.hash.slice(1))), []);
  useLayoutEffect(() => {
    scrollTo(0, 0);
    main.current.focus({ preventScroll: true });
  }, [page]);

  // A file may be dropped anywhere: otherwise the browser would leave the page to show it.
  function drag(event) {
    if (!event.dataTransfer.types.includes("Files")) return;
    setDragging(event.type === "dragover");
    if (event.type === "drop" && !event.defaultPrevented) openFiles([...event.dataTransfer.files]);
    event.preventDefault();
  }

  const inJobs = path.startsWith("/jobs");
  return html`
    <div
      class=${dragging ? "frame dragging" : "frame"}
      onDragOver=${drag}
      onDragLeave=${drag}
      onDrop=${drag}
    >
      <header class="top">
        <a class="brand" href="#/"><img src="assets/icon.svg" alt="" />Equator</a>
        <nav aria-label="Main">
          <a href="#/" aria-current=${inJobs ? null : "page"}>New</a>
          <a href="#/jobs" aria-current=${inJobs ? "page" : null}>Jobs</a>
          <a href="docs">API</a>
          <${KeyButton} onChange=${() => inJobs && setKeyChanges(keyChanges + 1)} />
        </nav>
      </header>
      <main ref=${main} tabindex="-1">
        <${Guarded} key="${keyChanges}${page}">${view(page, ...parts)}<//>
      </main>
    </div>
  `;
}

render(html`<${App} />`, document.getElementById("app"));
