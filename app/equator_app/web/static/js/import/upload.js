// The files that are being imported. They are kept outside the page, so that Back finds them again.
import { useLayoutEffect, useState } from "../lib.js";

const NOTHING = { files: [], kind: "auto", options: {}, clip: [] };
let upload = NOTHING;
let onUpload = () => {};

export function changeUpload(fields) {
  upload = { ...upload, ...fields };
  onUpload(upload);
}

/** Begin an import with these files, or add them to the one on show. */
export function openFiles(added) {
  if (location.hash !== "#/import" || !upload.files.length) upload = NOTHING;
  const kept = upload.files.filter((file) => !added.some(({ name }) => name === file.name));
  changeUpload({ files: [...kept, ...added] });
  location.hash = "#/import";
}

export function useUpload() {
  const [current, setCurrent] = useState(upload);
  useLayoutEffect(() => {
    onUpload = setCurrent;
    return () => (onUpload = () => {});
  }, []);
  return current;
}
