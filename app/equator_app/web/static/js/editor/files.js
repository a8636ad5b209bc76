// Further files for a job that is being edited: places, prices, values or today's plan.
import { importFiles } from "../api.js";
import { KINDS } from "../game/kinds.js";
import { sizeOf } from "../game/rows.js";
import { html } from "../lib.js";
import { FileButton } from "../ui/buttons.js";

export const LoadButton = ({ editor: { addFile }, role, children }) => html`
  <${FileButton} busy=${addFile.busy} onFiles=${(files) => addFile.run(files, role)}>
    ${children}
  <//>
`;

const PLACES = ["sources", "targets", "outside"];

/** The job's fields that files change, given their `role`; or null if they hold a new game. */
export async function readAddition(job, upload, files, role) {
  const { game } = job;
  const merged = (read, fields) => ({
    ...fields,
    notes: [...new Set([...(job.notes ?? []), ...read.notes])],
    groups: { ...job.groups, ...read.groups },
  });
  if (role === "file") {
    const read = await importFiles(game.kind, { file: files });
    const { kind: _, crs: __, ...fields } = read.game;
    return sizeOf(read.game) ? null : merged(read, { game: fields });
  }
  if (upload && PLACES.includes(role)) {
    // Beside the map's own files, places may be in its coordinate system rather than in degrees.
    const read = await importFiles(
      game.kind,
      { file: upload.files, [role]: files },
      upload.options,
    );
    const table = role === "targets" ? role : "sources";
    const others = role === "outside" ? (game.sources ?? []).filter((each) => !each.outside) : [];
    const places = read.game[table].filter((each) => role !== "outside" || each.outside);
    return merged(read, {
      game: { [table]: [...others, ...places], snap: game.snap ?? read.game.snap },
    });
  }
  const kept = role === "outside" ? { sources: game.sources?.filter((each) => !each.outside) } : {};
  const whole = new File([JSON.stringify({ ...game, ...kept })], "this game.json");
  const read = await importFiles(game.kind, { file: [whole], [role]: files });
  if (role === "plan") return merged(read, { current: read.plan });
  const { [KINDS[game.kind].links]: _, nodes: __, ...fields } = read.game;
  return merged(read, { game: fields });
}
