// Small helpers for text. Names reach the page as text nodes, and never as markup.

const part = (id) => document.getElementById(id);
const say = (id, parts) => part(id).replaceChildren(...parts);
const onClick = (id, action) => part(id).addEventListener("click", action);
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
const sum = (values) => values.reduce((a, b) => a + b, 0);

const wholeNumbers = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const fractions = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });

/** An integer past 2**53 comes as text. */
function number(n) {
  if (n === null) return "";
  if (typeof n === "string") return wholeNumbers.format(BigInt(n));
  return (Math.abs(n) < 100 ? fractions : wholeNumbers).format(n);
}

const plural = (noun) =>
  noun === "vertex" ? "vertices" : `${noun.replace(/(?<![aeiou])y$/, "ie")}s`;
const count = (n, noun) => `${number(n)} ${Number(n) === 1 ? noun : plural(noun)}`;
const capital = (text) => text[0].toUpperCase() + text.slice(1);

/** Spells out what would reorder or hide text. Joiners stay: some scripts need them. */
function printable(text) {
  return text.replace(
    /[\p{Cc}\p{Cs}\p{Bidi_Control}\u200b\u2028\u2029\ufeff]/gu,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const styled = (className, made) => Object.assign(made, { className });
const strong = (...parts) => element("strong", ...parts);

function button(action, ...children) {
  const made = element("button", ...children);
  made.addEventListener("click", action);
  return made;
}

/** Isolates each end, so that a name written right to left cannot turn an arrow round. */
function named(text) {
  const pieces = printable(text).split(/( [→↔] )/);
  return element("span", ...pieces.map((p, i) => (i % 2 ? p : element("bdi", p))));
}

const namesOf = (texts) => texts.flatMap((text) => [", ", named(text)]).slice(1);

/** Text as a search compares it: with no case or accents, and one kind of arrow. */
function folded(text) {
  const plain = text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.replace(/ *(<?->|→|↔) */g, " -> ");
}
