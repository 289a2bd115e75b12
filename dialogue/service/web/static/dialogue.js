// The second view: the speak-and-spell dialogue, over a WebSocket.

import { apiKey, sentence } from "./api.js";
import { byId, element, report } from "./dom.js";
import { drawGuesses } from "./guesses.js";
import { Microphone } from "./microphone.js";
import { hush, play } from "./sound.js";

const KEYS = ["1", "2ABC", "3DEF", "4GHI", "5JKL", "6MNO", "7PQRS", "8TUV", "9WXYZ", "*", "0", "#"];
const KEYED_QUESTIONS = ["keys", "multi_tap"];

const microphone = new Microphone(send);
let socket;
let reply; // the latest
let unanswered = null; // the same, until the caller starts to answer it
let typed = ""; // kept until it is answered, so that an error does not lose it

export function enter(page) {
  if (!chosenKind()) byId("kinds").querySelector(`[value="${page.kind}"]`).checked = true;
  start();
}

const chosenKind = () => byId("kinds").querySelector(":checked")?.value;

function start() {
  leave();
  report(null);
  const kind = chosenKind();
  const pattern = kind === "code" ? byId("pattern").value.trim() : "";
  byId("shaping").hidden = kind !== "code";
  byId("parse-card").hidden = kind === "code" || kind === "email";
  byId("typed").inputMode = kind === "email" ? "email" : "text";
  byId("transcript").classList.remove("waiting");
  for (const id of ["transcript", "answers", "candidates", "parse", "keyed", "voice-note"]) byId(id).replaceChildren();
  socket = new WebSocket(new URL("api/dialogue", location.href).href.replace(/^http/, "ws"));
  socket.binaryType = "arraybuffer";
  socket.onopen = () => send({ api_key: apiKey(), kind, pattern });
  socket.onmessage = ({ data }) => (typeof data === "string" ? receive(JSON.parse(data)) : say(data));
  socket.onclose = () => {
    const cutOff = reply ? !reply.outcome : !byId("problem").textContent; // a refusal has already said why
    disconnect();
    if (cutOff) report(new Error("The connection to the server was closed. Press “Start again”."));
  };
}

export function leave() {
  if (socket || reply) hush();
  reply = null;
  disconnect();
}

function disconnect() {
  if (socket) Object.assign(socket, { onopen: null, onmessage: null, onclose: null }).close();
  socket = unanswered = null;
  microphone.close();
  allowAnswers(false);
}

function send(message) {
  socket?.send(message instanceof Float32Array ? message : JSON.stringify(message));
}

function allowAnswers(allowed) {
  for (const id of ["answering", "keypad", "picking"]) byId(id).disabled = !allowed;
}

function write(side, text) {
  const speaker = element("span", { class: "unseen" }, side === "asked" ? "Spellneme: " : "You: ");
  const line = element("p", { class: side }, speaker, text);
  byId("transcript").append(line);
  byId("transcript").scrollTop = line.offsetTop; // a long prompt is read from its start
}

function receive(message) {
  if (message.unspoken) {
    byId("voice-note").textContent = sentence(message.unspoken);
    return listenAgain(reply);
  }
  byId("keyed").value = "";
  byId("transcript").classList.remove("waiting");
  if (!message.error) return show(message);
  microphone.close();
  byId("typed").value ||= typed;
  report(new Error(sentence(message.error)));
}

function show(message) {
  const chosen = /^\d$/.test(message.heard) && reply?.alternatives[message.heard - 1]; // a key stands for its letters
  reply = unanswered = message;
  typed = "";
  // After a silence the caller may be reading, or gone, and listening on would only use up their turns.
  if (reply.outcome || reply.silent || !byId("hands-free").checked) microphone.close();
  else microphone.endTurn();
  report(null);
  if (reply.heard) write("answered", chosen ? chosen.toUpperCase() : reply.heard);
  write("asked", reply.prompt);

  const focusIsRedrawn = document.activeElement.closest("#answers, #candidates");
  byId("answers").replaceChildren(...answerButtons());
  drawGuesses(reply, (spelling) => choose({ pick: spelling }));
  allowAnswers(!reply.outcome);
  byId("try-view").classList.toggle("keying", KEYED_QUESTIONS.includes(reply.question));

  if (reply.outcome) byId("restart").focus();
  else if (focusIsRedrawn) (byId("answers").firstElementChild ?? byId("speak")).focus();
  else if (!reply.turns && !document.activeElement.closest("#kinds")) byId("speak").focus();
  byId(KEYED_QUESTIONS.includes(reply.question) ? "keypad" : "transcript").scrollIntoView({ block: "nearest" });
}

function answerButtons() {
  const button = (label, turn, look = "") => element("button", { class: look, onclick: (event) => event.detail < 2 && choose(turn) }, label);
  if (reply.question === "confirm") return [button("Yes", { text: "yes" }, "primary"), button("No", { text: "no" })];
  if (!reply.alternatives.length) return [];
  const alternatives = reply.alternatives.map((letters, place) => button(letters.toUpperCase(), { key: `${place + 1}` }));
  return [...alternatives, button(alternatives.length > 2 ? "None" : "Neither", { text: "no" })];
}

async function say(wav) {
  const asked = unanswered;
  if (!asked) return;
  await play(wav).catch(() => {}); // a browser stays silent until the first click, and the text is on show
  await listenAgain(asked);
}

/** The microphone is open only while the caller has been answering aloud. */
function listenAgain(asked) {
  if (asked === unanswered && microphone.isOpen) return microphone.startTurn();
}

function interrupt() {
  unanswered = null;
  hush();
  microphone.endTurn();
}

function answer(turn) {
  interrupt();
  byId("transcript").classList.add("waiting");
  send(turn);
}

/** A click names the question that it answers, so that a late or second one cannot confirm the next offer. */
function choose(turn) {
  answer({ ...turn, after: reply.number });
}

function stopListening() {
  if (microphone.isListening) send({ discard: true });
  microphone.close();
}

function press(key) {
  stopListening();
  interrupt();
  byId("keyed").value += key;
  send({ key });
}

byId("keypad").append(
  ...KEYS.map(([key, ...letters]) =>
    element("button", { "data-digit": key, onclick: () => press(key) }, key, " ", element("small", {}, letters.join(""))),
  ),
);
byId("speak").onclick = () => {
  const wasListening = microphone.isListening;
  interrupt();
  byId("keyed").value = "";
  if (!wasListening) return microphone.startTurn();
  microphone.close();
  send({ done: true });
};
byId("hands-free").onchange = () => microphone.isListening || microphone.close();
byId("typed").oninput = stopListening;
byId("typing").onsubmit = (event) => {
  event.preventDefault();
  typed = byId("typed").value;
  answer({ text: typed });
  byId("typed").value = "";
};
byId("restart").onclick = byId("kinds").onchange = start;
byId("shaping").onsubmit = (event) => (event.preventDefault(), start());
addEventListener("keydown", (event) => {
  const elsewhere = event.target.closest("input:not([type])") || event.ctrlKey || event.metaKey || event.altKey;
  if (!elsewhere && !byId("keypad").disabled && KEYS.some(([key]) => key === event.key)) press(event.key);
});
