/** The editor's unsaved edits by address, so that Back from a result finds them again. */
export const drafts = new Map();
