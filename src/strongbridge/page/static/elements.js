// The data that the page was sent, and short ways to make and fill its elements.
//
// All the scripts share one scope, in the order that template.py lists. The user's text
// reaches the page only as text nodes, and never as markup.

const part = (id) => document.getElementById(id);
const onClick = (id, action) => part(id).addEventListener("click", action);

/** What saved.py or explorer.py put in the page. */
const DATA = JSON.parse(part("data").textContent);
/** The facts of the network that hold whichever row is chosen, from tabs.py. */
const { about } = DATA;

/** Flattens some parts and drops the empty ones, so a part may be `isSo && text`. */
const present = (parts) => parts.flat(Infinity).filter(Boolean);

/** Replaces what an element holds. */
const say = (id, ...parts) => part(id).replaceChildren(...present(parts));

/** Returns a new element with some properties, such as `onclick`, and children. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...present(children));
  return made;
}

const paragraph = (...parts) => element("p", {}, parts);
const strong = (...parts) => element("strong", {}, parts);
const styled = (className, ...parts) => element("span", { className }, parts);

/** Returns one of a row of buttons, of which one is pressed. */
const choice = (id, title, ariaPressed, onclick) =>
  element("button", { id, ariaPressed, onclick }, title);

/** Spells out what would reorder or hide text. Joiners stay: some scripts need them. */
function printable(text) {
  return text.replace(
    /[\p{Cc}\p{Cs}\p{Bidi_Control}\u200b\u2028\u2029\ufeff]/gu,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Returns a name as an element, in which right-to-left text cannot turn an arrow. */
function named(text) {
  const isolated = (piece, i) => (i % 2 ? piece : element("bdi", {}, piece));
  const pieces = printable(text).split(/( [→↔] )/);
  return element("span", {}, pieces.map(isolated));
}

const namesOf = (texts) => texts.map((text, i) => [i && ", ", named(text)]);

/** Passes the focus on when its control goes: to its new copy, or to what is chosen. */
function keepFocus() {
  let last;
  const works = (control) =>
    control?.isConnected && !control.disabled && control.checkVisibility();
  document.addEventListener("focusin", ({ target }) => (last = target));
  new MutationObserver(() => {
    if (!last || works(last)) return;
    const queries = ["#whole[aria-current]", ".name[tabindex='0']", "canvas"];
    const heirs = queries.map((query) => document.querySelector(query));
    [last.id && part(last.id), ...heirs].find(works)?.focus({ preventScroll: true });
  }).observe(document.body, { subtree: true, childList: true, attributes: true });
}
