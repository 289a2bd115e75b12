// What the dialogue has in mind: its candidates, and the syllables of the first.

import { byId, element, percent } from "./dom.js";

/** `pick` is called with the spelling of a candidate that is clicked. */
export function drawGuesses({ candidates, syllables }, pick) {
  byId("candidates").replaceChildren(...candidates.map((candidate) => candidateRow(candidate, pick)));
  byId("parse").replaceChildren(...syllables.map(syllableBox));
}

function candidateRow({ spelling, phones, respelling, ipa, probability, known }, pick) {
  const share = percent(Math.max(probability, Number.MIN_VALUE));
  const standing = known ? "known" : "new";
  const tag = phones ? element("span", { class: `tag ${standing}` }, standing) : "";
  // Spellings that compete mostly sound alike, so a screen reader has to spell them.
  const label = `${spelling}, spelled ${[...spelling.toUpperCase()].join(" ")}, ${share}`;
  const button = element(
    "button",
    { "aria-label": label, onclick: () => pick(spelling) },
    element("span", {}, element("b", { dir: "auto" }, spelling), " ", tag),
    element("span", { class: "respelling" }, respelling ?? ""),
    element("span", { class: "ipa" }, ipa ? `/${ipa}/` : ""),
    element("progress", { value: probability, "aria-hidden": true }),
    element("span", { class: "quiet" }, share),
  );
  return element("li", {}, button);
}

function syllableBox({ stressed, units }) {
  return element(
    "div",
    { class: stressed ? "syllable stressed" : "syllable", role: "group", "aria-label": stressed ? "Stressed syllable" : "Syllable" },
    ...units.map(({ letters, phones, role }) =>
      element("div", {}, element("b", {}, letters || "–"), element("span", {}, phones || "silent"), element("small", {}, role)),
    ),
  );
}
