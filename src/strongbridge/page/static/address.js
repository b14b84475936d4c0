// The address holds all that is chosen, so that a reload or a sent link shows the same.

/** The fields of an address, and their values where it has none. */
const AT_FIRST = {
  tab: "",
  row: "",
  open: "",
  part: "", // a street or a vertex that was clicked, and is listed first
  search: "",
  sort: "",
  view: "",
  near: 200,
};

/** Returns the wish in the address. `steps` is null if they cannot be read. */
function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const wish = { ...AT_FIRST, steps: null };
  for (const key in AT_FIRST) wish[key] = given.get(key) ?? AT_FIRST[key];
  wish.near = Math.round(wish.near) || AT_FIRST.near;
  try {
    const steps = JSON.parse(given.get("steps") ?? "[]");
    if (Array.isArray(steps)) wish.steps = steps;
  } catch {
    // The caller says so.
  }
  return wish;
}

/** Puts a wish in the address, and keeps that for door.html. */
function writeAddress(wish) {
  const changed = Object.keys(AT_FIRST).filter((key) => wish[key] !== AT_FIRST[key]);
  const fields = new URLSearchParams(changed.map((key) => [key, wish[key]]));
  if (wish.steps.length) fields.set("steps", JSON.stringify(wish.steps));
  try {
    history.replaceState(null, "", `#${fields}`);
    if (location.protocol === "http:")
      sessionStorage.last = JSON.stringify([location.pathname, location.hash]);
  } catch {
    // Some browsers limit how often this may be done, and previews forbid it.
  }
}

/** After a restart, tells older tabs the secret, and gives this one its scenario. */
function resumeAddress() {
  try {
    localStorage.path = location.pathname;
    const [path, hash] = JSON.parse(sessionStorage.last ?? "[]");
    if (hash && !location.hash && path !== location.pathname)
      history.replaceState(null, "", hash);
  } catch {
    // A browser may be set to store nothing.
  }
}
