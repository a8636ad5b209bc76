// Handing the user a file.
import { jobTitle } from "../words.js";

/** A blob's address, for as long as a download or a new tab needs it. */
export function addressOf(blob) {
  const address = URL.createObjectURL(blob);
  setTimeout(() => URL.revokeObjectURL(address), 600_000);
  return address;
}

/** Only letters, digits and hyphens, which are safe in a file's name and in a shell. */
export function stemOf(job) {
  const plain = jobTitle(job).normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return (
    plain
      .match(/[a-z0-9]+/g)
      ?.join("-")
      .slice(0, 60) ?? "job"
  );
}

export function save(blob, job, ending) {
  const link = document.createElement("a");
  Object.assign(link, { href: addressOf(blob), download: `${stemOf(job)}${ending}` }).click();
}
