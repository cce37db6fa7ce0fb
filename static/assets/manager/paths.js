// Paths of files and folders. The top is "".

export const TOP = "All files";

/**
 * @param {string} folder
 * @param {string} name
 */
export const join = (folder, name) => (folder ? `${folder}/${name}` : name);

/** @param {string} path */
export const parent = (path) => path.slice(0, Math.max(0, path.lastIndexOf("/")));

/** @param {string} path */
export const nameOf = (path) => path.slice(path.lastIndexOf("/") + 1) || TOP;

/**
 * @param {string} path
 * @param {string} folder
 */
export const isBelow = (path, folder) => !folder || path.startsWith(`${folder}/`);

/**
 * The deepest folder that holds them all.
 * @param {string[]} paths
 */
export function commonFolder(paths) {
  let folder = parent(paths[0]);
  while (!paths.every((path) => isBelow(path, folder))) folder = parent(folder);
  return folder;
}

/**
 * In quotes, and isolated so that a name cannot turn the sentence around it from right to left.
 * @param {string} path
 */
export const quoted = (path) => `“\u2068${nameOf(path)}\u2069”`;

/** @param {string} path */
export const encode = (path) => path.split("/").map(encodeURIComponent).join("/");

/**
 * Where a file's extension begins, or the name's length if it has none.
 * @param {string} name
 */
export const extensionAt = (name) => /(?<=.)(\.tar)?\.[^.\s]{1,15}$/i.exec(name)?.index ?? name.length;

/**
 * What was typed, as the server would store it. Throws if that is no name.
 * @param {string} typed
 */
export function checkedName(typed) {
  const name = typed
    .replace(/\p{Cc}/gu, "")
    .trim()
    .normalize();
  if (!name) throw new Error("Type a name.");
  if (name.includes("/")) throw new Error("A name cannot have a slash in it.");
  if (name === "." || name === "..") throw new Error(`“${name}” cannot be a name.`);
  if (/^([a-z]:|\\)\\/i.test(name)) throw new Error("A name cannot begin like a Windows path.");
  return name;
}
