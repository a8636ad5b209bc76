// The frame and the router. The address is in the fragment, so job ids reach no access log.
import * as api from "./api.js";
import { Empty, Problem } from "./controls.js";
import { drafts } from "./editor/drafts.js";
import { KeyButton } from "./key.js";
import { html, render, useEffect, useErrorBoundary, useRef, useState } from "./lib.js";
import { Editor } from "./pages/editor.js";
import { Home } from "./pages/home.js";
import { Import, imported, openFiles } from "./pages/import.js";
import { Job } from "./pages/job.js";
import { Jobs } from "./pages/jobs.js";

const editor = (path, load) => html`
  <${Editor} path=${path} load=${load} />
`;
const copyOf = async (id) => api.jobBody(...(await Promise.all([api.getJob(id), api.getGame(id)])));

const ROUTES = [
  [
    /^\/?$/,
    () => html`
      <${Home} />
    `,
  ],
  [/^\/examples\/([\w-]+)$/, (path, name) => editor(path, () => api.example(name))],
  [
    /^\/import$/,
    () => html`
      <${Import} />
    `,
  ],
  [
    /^\/import\/edit$/,
    (path) =>
      imported()
        ? editor(path, imported)
        : html`
            <${Import} />
          `,
  ],
  [
    /^\/jobs$/,
    () => html`
      <${Jobs} />
    `,
  ],
  [
    /^\/jobs\/([\w-]+)$/,
    (_, id) => html`
      <${Job} id=${id} />
    `,
  ],
  [/^\/jobs\/([\w-]+)\/edit$/, (path, id) => editor(path, () => copyOf(id))],
];

function Page({ path }) {
  const [error, retry] = useErrorBoundary((error) => console.error(error));
  if (error) {
    return html`
      <div class="page">
        <${Problem} title="This page could not be shown" error=${error} retry=${retry} />
      </div>
    `;
  }
  const [pattern, view] = ROUTES.find(([pattern]) => pattern.test(path)) ?? [];
  if (view) return view(...path.match(pattern));
  return html`
    <div class="page">
      <${Empty} title="There is no such page"><a class="button" href="#/">Go to the start</a><//>
    </div>
  `;
}

function App() {
  const [path, setPath] = useState(location.hash.slice(1));
  const [keyChanges, setKeyChanges] = useState(0);
  const [dragging, setDragging] = useState(false);
  const main = useRef();
  useEffect(() => {
    const navigate = () => {
      if (["", "#/"].includes(location.hash)) drafts.clear();
      setPath(location.hash.slice(1));
      scrollTo(0, 0);
      main.current.focus({ preventScroll: true });
    };
    addEventListener("hashchange", navigate);
    navigate();
  }, []);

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
        <a class="brand" href="#/">
          <img src="assets/icon.svg" alt="" />
          Equator
        </a>
        <nav aria-label="Main">
          <a href="#/" aria-current=${inJobs ? null : "page"}>New</a>
          <a href="#/jobs" aria-current=${inJobs ? "page" : null}>Jobs</a>
          <a href="docs">API</a>
          <${KeyButton} onChange=${() => inJobs && setKeyChanges(keyChanges + 1)} />
        </nav>
      </header>
      <main ref=${main} tabindex="-1"><${Page} key="${keyChanges}${path}" path=${path} /></main>
    </div>
  `;
}

render(
  html`
    <${App} />
  `,
  document.getElementById("app"),
);
