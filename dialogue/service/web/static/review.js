// The review view: play a word, take the verdict, show the next.

import { get, post, request } from "./api.js";
import { announce, byId, element, report } from "./dom.js";
import { Editor } from "./editor.js";
import { drawPanels } from "./panels.js";
import { changes, same } from "./phones.js";
import { openRecordings } from "./recordings.js";
import { hush, play } from "./sound.js";

const PREDICTORS = { model: "the trained model", rules: "context rules", "n-gram": "the n-gram" };

let state;
let kept = []; // further pronunciations to accept with the one on show
let secondLooks = null; // while going through them, the words already shown
let busy = false;
let playing = 0; // counts requests, so that a slow sound never plays over a later word

const editor = new Editor({
  changed: () => (drawOffers(), sound()),
  play: sound,
  save: accept,
  closed: closeEditor,
});

export function enter(page) {
  if (page.english) editor.explainSounds();
  byId("format").replaceChildren(...page.formats.map((format) => element("option", {}, format)));
  byId("format").value = "tsv";
  goTo();
}

export function leave() {
  playing++;
  hush();
}

/** One request at a time: a key pressed twice must not judge a word that was never heard. */
async function load(fetchState, said = "") {
  if (busy) return;
  busy = true;
  report(null);
  try {
    state = await fetchState().catch((problem) => {
      if (problem.reason !== "STALE") throw problem;
      report(problem);
      said = "";
      return get("review");
    });
    draw();
    announce(`${said} ${state.step ? `${state.step.word}: ${editor.phones.join(" ")}` : ""}`);
  } finally {
    busy = false;
  }
}

function goTo(word = "") {
  secondLooks = null;
  return load(() => get("review", { word }));
}

/** The next word for a second look while they are being gone through, and otherwise the next new word. */
function carryOn(latest) {
  const word = secondLooks && [...latest.suspects.words, ...latest.aside.words].find((it) => !secondLooks.has(it));
  secondLooks = word ? secondLooks.add(word) : null;
  return word ? get("review", { word }) : latest;
}

function decide(verdict, pronunciations = []) {
  const { revision, step } = state;
  const said = `${step.word}: ${verdict === "accept" ? "saved" : "set aside"}.`;
  load(() => post("review/verdict", { revision, word: step.word, verdict, pronunciations }).then(carryOn), said);
}

const chosen = () => [...kept, editor.phones].filter((phones) => phones.length);

function accept() {
  if (chosen().length) decide("accept", chosen());
}

function draw() {
  const { step } = state;
  drawPanels(state, goTo);
  byId("hearing").hidden = !step;
  byId("finished").hidden = Boolean(step);
  leave();
  if (!step) return byId("finished").firstElementChild.focus();

  kept = step.accepted.slice(1);
  byId("word").textContent = step.word;
  byId("occasion").textContent = step.waiting ? "Does this sound right?" : "A second look";
  byId("predictor").textContent = step.given ? "As it stands" : step.offers.length ? `Predicted by ${PREDICTORS[state.leader]}` : "";
  byId("back").hidden = step.waiting;
  closeEditor();
  choose(step.offers[0]?.phones ?? []);
  if (step.offers.length) return;
  byId("occasion").textContent = "Nothing to go on yet: pick its sounds, in order";
  editor.open();
}

function choose(phones) {
  editor.show(phones, state.step.offers[0]?.phones ?? phones);
  drawOffers();
  sound();
}

function drawOffers() {
  const { offers } = state.step;
  const current = offers.find((offer) => same(offer.phones, editor.phones));
  const buttons = offers.map(({ phones, reading }, place) => {
    const changed = changes(phones, offers[0].phones);
    const onclick = () => (choose(phones), closeEditor(), announce(phones.join(" ")));
    return element(
      "button",
      { class: "offer", "data-key": place + 1, "aria-keyshortcuts": place + 1, "aria-pressed": phones === current?.phones, onclick },
      element("kbd", { "aria-hidden": true }, place + 1),
      element("span", { class: "phones" }, ...phones.map((phone, at) => element("span", { class: changed[at] ? "changed" : "" }, `${phone} `))),
      element("span", { class: "quiet" }, reading),
    );
  });
  byId("offers").replaceChildren(...buttons);
  byId("choices").hidden = offers.length < 2;
  byId("reading").textContent = current?.reading ?? "";
  byId("right-label").textContent = current && current === offers[0] ? "Right" : "Save";
  byId("right").disabled = !chosen().length;
  byId("play").disabled = byId("another").disabled = !editor.phones.length;
  byId("kept").replaceChildren(
    ...kept.map((phones) => {
      const onclick = () => ((kept = kept.filter((other) => other !== phones)), drawOffers(), closeEditor());
      return element("span", { class: "row" }, `Also ${phones.join(" ")}`, element("button", { class: "plain", onclick }, "Drop"));
    }),
  );
}

async function sound() {
  leave();
  const turn = playing;
  let note = "";
  try {
    if (!editor.phones.length) return;
    const response = await request("review/sound", { method: "POST", json: { word: state.step.word, phones: editor.phones } });
    const wav = await response.arrayBuffer();
    if (turn !== playing) return;
    byId("sound-note").textContent = "";
    byId("play").classList.add("playing");
    await play(wav);
  } catch (problem) {
    note = problem.name === "NotAllowedError" ? "Press Space or ▶ to hear it. From then on, each word plays by itself." : problem.message;
  } finally {
    if (turn === playing) {
      byId("play").classList.remove("playing");
      byId("sound-note").textContent = note;
    }
  }
}

function closeEditor() {
  editor.close();
  byId("word").focus();
}

function keepAndAddAnother() {
  if (!kept.some((phones) => same(phones, editor.phones))) kept.push([...editor.phones]);
  announce("Kept. Now choose or build another pronunciation.");
  drawOffers();
  closeEditor();
}

async function download() {
  const format = byId("format").value;
  const href = URL.createObjectURL(await (await request("review/export", { query: { format } })).blob());
  element("a", { href, download: `dictionary.${format}` }).click();
}

/** Each shortcut presses the button that shows it. */
function shortcut(event) {
  const taken = event.target.closest("input, select, dialog") || (event.target.closest("button, a") && [" ", "Enter"].includes(event.key));
  if (taken || byId("review-view").hidden || event.altKey || ((event.ctrlKey || event.metaKey) && event.key !== "z")) return;
  const buttons = [...document.querySelectorAll("#review-view [data-key]")];
  const button = buttons.find((it) => it.dataset.key.toLowerCase() === event.key.toLowerCase() && it.offsetParent);
  if (!button) return;
  event.preventDefault();
  if (!event.repeat) button.click();
}

byId("play").onclick = () => (sound(), editor.isOpen || byId("word").focus());
byId("right").onclick = accept;
byId("wrong").onclick = () => decide("wrong");
byId("unsure").onclick = () => decide("unsure");
byId("edit").onclick = () => (editor.isOpen ? closeEditor() : editor.open());
byId("another").onclick = keepAndAddAnother;
byId("back").onclick = () => goTo();
byId("go-through").onclick = () => ((secondLooks = new Set()), load(() => get("review").then(carryOn)));
byId("undo").onclick = () => load(() => post("review/undo", { revision: state.revision }), "Undone.");
byId("open-recordings").onclick = openRecordings;
byId("download").onclick = download;
byId("look-up").onsubmit = async (event) => {
  event.preventDefault();
  await goTo(byId("wanted").value);
  byId("wanted").value = "";
};
addEventListener("keydown", shortcut);
