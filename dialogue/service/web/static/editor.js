// The pronunciation being judged: a row of phones that edits like a line of text, and the palette that feeds it.

import { get } from "./api.js";
import { announce, byId, element } from "./dom.js";
import { changes, example } from "./phones.js";

export class Editor {
  phones = [];
  #original = [];
  #start = 0; // the selection; a caret when both are equal
  #end = 0;
  #palette = [];
  #matches = [];
  #active = -1;
  #input = byId("find-sound");
  #actions;

  /** `actions` has `changed`, `play`, `save` and `closed`. */
  constructor(actions) {
    this.#actions = actions;
    this.#input.addEventListener("input", () => this.#typed());
    this.#input.addEventListener("keydown", (event) => this.#key(event));
    byId("stress").onchange = () => this.#restress();
    byId("stress").onclick = (event) => event.detail && this.#focus(); // arrow keys click too, and keep the focus
    byId("caret-left").onclick = () => this.#move(-1);
    byId("caret-right").onclick = () => this.#move(+1);
    byId("rub-out").onclick = () => this.#rubOut(-1);
  }

  get isOpen() {
    return !byId("editor").hidden;
  }

  /** ARPAbet means nothing to most people, so each sound goes by its example word. */
  async explainSounds() {
    this.#palette = await get("review/palette");
    byId("hearing").classList.add("explained");
    byId("stress").hidden = !this.#palette.some((sound) => sound.stress);
    this.#draw();
  }

  show(phones, original) {
    this.phones = [...phones];
    this.#original = original;
    this.#start = this.#end = phones.length;
    this.#draw();
  }

  async open() {
    this.#toggle(true);
    this.#focus();
    this.#palette = await get("review/palette");
    this.#typed();
  }

  close() {
    this.#toggle(false);
  }

  #toggle(open) {
    byId("editor").hidden = !open;
    byId("edit").ariaExpanded = open;
    this.#input.value = "";
    this.#draw();
  }

  /** On a touch screen, focus would raise a keyboard over the palette. */
  #focus() {
    if (!matchMedia("(pointer: coarse)").matches) this.#input.focus();
  }

  #draw() {
    const changed = changes(this.phones, this.#original);
    const nodes = this.phones.map((phone, place) => {
      const selected = this.isOpen && place >= this.#start && place < this.#end;
      const look = selected ? "selected" : changed[place] ? "changed" : "";
      const word = this.#sound(phone)?.example.join("") ?? "";
      return element("button", { class: look, tabindex: -1, "data-example": word, onclick: () => this.#select(place) }, phone);
    });
    if (this.isOpen && this.#start === this.#end) nodes.splice(this.#start, 0, element("span", { class: "caret" }));
    byId("sounds").replaceChildren(...nodes);
  }

  #select(place) {
    [this.#start, this.#end] = [place, place + 1];
    const stress = this.#sound(this.phones[place])?.stress;
    if (stress) byId("stress").querySelector(`[value="${stress}"]`).checked = true;
    this.open();
  }

  #sound(symbol) {
    return this.#palette.find((sound) => sound.symbol === symbol);
  }

  get #stress() {
    return byId("stress").querySelector(":checked").value;
  }

  /** The stress applies to the selected vowel, and to those that are put in from now on. */
  #restress() {
    const selected = this.#start < this.#end && this.#sound(this.phones[this.#start]);
    const wanted = selected?.stress && this.#sound(selected.symbol.slice(0, -1) + this.#stress);
    if (wanted) {
      this.phones[this.#start] = wanted.symbol;
      this.#draw();
      this.#actions.changed();
    }
    this.#typed();
  }

  #move(by) {
    const caret = this.#start < this.#end ? (by < 0 ? this.#start : this.#end) : this.#start + by;
    this.#start = this.#end = Math.min(Math.max(caret, 0), this.phones.length);
    this.#draw();
    announce(this.#start ? `after ${this.phones[this.#start - 1]}` : "at the start");
  }

  #rubOut(side) {
    if (this.#start === this.#end) {
      if (side < 0) this.#start = Math.max(this.#start - 1, 0);
      else this.#end++;
    }
    this.#replace();
  }

  #replace(...phones) {
    this.phones.splice(this.#start, this.#end - this.#start, ...phones);
    this.#start = this.#end = this.#start + phones.length;
    this.#draw();
    announce(this.phones.join(" ") || "no sounds");
    this.#actions.changed();
  }

  /** A space ends a sound, so that a whole pronunciation can be typed or pasted. */
  #typed() {
    if (!this.#palette.length) return;
    const texts = this.#input.value.normalize().split(/\s+/);
    const found = [];
    while (texts.length > 1 && (!texts[0] || this.#find(texts[0]).length)) {
      const text = texts.shift();
      if (text) found.push(this.#find(text)[0].symbol);
    }
    this.#input.value = texts.join(" ");
    if (found.length) this.#replace(...found);
    this.#matches = this.#find(this.#input.value.trim());
    this.#choose(this.#input.value && this.#matches.length ? 0 : -1);
  }

  #find(text) {
    const sounds = this.#palette.filter(({ stress }) => !stress || stress === (text.match(/\d$/)?.[0] ?? this.#stress));
    // A seed lexicon may add vowels without stress, which would show every example twice.
    if (!text) return sounds.filter(({ vowel, stress }) => !vowel || stress || byId("stress").hidden);
    const lower = text.toLowerCase();
    const tests = [
      (sound) => sound.symbol.normalize() === text,
      (sound) => sound.symbol.toLowerCase().replace("ː", ":") === lower,
      (sound) => sound.symbol === text + sound.stress,
      (sound) => sound.keys.includes(lower),
      (sound) => [sound.symbol.toLowerCase(), ...sound.keys].some((key) => key.startsWith(lower)),
    ];
    return [...new Set(tests.flatMap((test) => sounds.filter(test)))];
  }

  #choose(active) {
    this.#active = active;
    const options = this.#matches.map((sound, place) =>
      element(
        "div",
        { id: `sound-${place}`, role: "option", class: sound.vowel ? "vowel" : "", "aria-selected": place === active, onclick: () => this.#put(sound) },
        element("span", { class: "symbol" }, sound.symbol),
        example(sound),
      ),
    );
    byId("palette").replaceChildren(...options);
    if (active < 0) this.#input.removeAttribute("aria-activedescendant");
    else this.#input.setAttribute("aria-activedescendant", `sound-${active}`);
    options[active]?.scrollIntoView({ block: "nearest" });
  }

  #put(sound) {
    this.#input.value = "";
    this.#replace(sound.symbol);
    this.#typed();
    this.#focus();
  }

  #key(event) {
    const [chosen, count] = [this.#matches[this.#active], this.#matches.length];
    const always = {
      ArrowDown: () => count && this.#choose((this.#active + 1) % count),
      ArrowUp: () => count && this.#choose((Math.max(this.#active, 0) + count - 1) % count),
      Escape: this.#actions.closed,
    };
    const withChoice = { " ": () => this.#put(chosen), Enter: () => this.#put(chosen) };
    const withoutText = {
      ArrowLeft: () => this.#move(-1),
      ArrowRight: () => this.#move(+1),
      Home: () => this.#move(-Infinity),
      End: () => this.#move(+Infinity),
      Backspace: () => this.#rubOut(-1),
      Delete: () => this.#rubOut(+1),
      " ": this.#actions.play,
      Enter: () => event.repeat || this.#actions.save(),
    };
    const action = { ...always, ...(!this.#input.value && withoutText), ...(chosen && withChoice) }[event.key];
    if (!action || event.isComposing) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }
}
